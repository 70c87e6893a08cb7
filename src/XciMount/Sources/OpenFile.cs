using Microsoft.Win32.SafeHandles;
using XciMount.Faults;

namespace XciMount.Sources;

/// <summary>A handle for reading, and the state in which its file was last seen to hold the right bytes.</summary>
internal sealed record OpenFile(SafeFileHandle Handle, FileState State)
{
    /// <exception cref="IOException">So does any other error of the file system.</exception>
    /// <exception cref="NotSupportedException">It is a pipe or a terminal.</exception>
    public static OpenFile At(string path)
    {
        // Opening a named pipe would wait for a writer.
        if (OperatingSystem.IsLinux() && FileFacts.Of(path).Kind == FileKind.Pipe)
        {
            throw new NotSupportedException();
        }

        // Windows lets only one request at a time through a synchronous handle.
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.Asynchronous : FileOptions.None;
        SafeFileHandle handle =
            File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, options);
        try
        {
            return new OpenFile(handle, FileState.Of(handle));
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }

    /// <summary>Whether the error is one that opening or reading a file can raise.</summary>
    public static bool IsFault(Exception error) => FileErrors.IsFromFileSystem(error) || error is NotSupportedException;

    /// <summary>Reads as much as the file has.</summary>
    public int Read(long offset, Span<byte> destination)
    {
        int done = 0;
        while (done < destination.Length)
        {
            int count = RandomAccess.Read(Handle, destination[done..], offset + done);
            if (count == 0)
            {
                break;
            }

            done += count;
        }

        return done;
    }

    /// <exception cref="NotSupportedException">It is a terminal.</exception>
    public long Measure()
    {
        long stated = RandomAccess.GetLength(Handle);
        if (stated > 0)
        {
            return stated;
        }

        // A block device states no size, so search for the offset at which reads come back empty.
        Span<byte> probe = stackalloc byte[1];
        long length = 0;
        for (long step = Limits.Size; step > 0; step /= 2)
        {
            length += Read(length + step - 1, probe) * step;
        }

        return length;
    }
}

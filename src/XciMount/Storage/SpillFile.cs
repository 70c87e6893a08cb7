using Microsoft.Win32.SafeHandles;
using XciMount.Faults;

namespace XciMount.Storage;

/// <summary>A private temporary file that vanishes however the process ends.</summary>
internal sealed class SpillFile : IDisposable
{
    private readonly FileStream _file;
    private readonly SafeFileHandle _handle;

    private SpillFile(FileStream file)
    {
        _file = file;
        _handle = file.SafeFileHandle;
    }

    // /tmp is often held in memory, and a spill can be as large as the game.
    private static string Folder =>
        !OperatingSystem.IsWindows() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("TMPDIR"))
            && Directory.Exists("/var/tmp")
            ? "/var/tmp"
            : Path.GetTempPath();

    public static SpillFile Create()
    {
        try
        {
            string path = Path.Join(Folder, $"xcimount-{Guid.NewGuid():N}.spill");
            FileStreamOptions options = new()
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.ReadWrite,
                Share = FileShare.None,
                BufferSize = 0,
            };
            if (OperatingSystem.IsWindows())
            {
                // Windows lets only one thread at a time use a synchronous handle.
                options.Options = FileOptions.Asynchronous | FileOptions.DeleteOnClose;
                return new SpillFile(new FileStream(path, options));
            }

            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            FileStream file = new(path, options);
            File.Delete(path);
            return new SpillFile(file);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw Failed(error);
        }
    }

    public static bool HasRoom(long bytes)
    {
        try
        {
            return bytes <= new DriveInfo(Folder).AvailableFreeSpace;
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // A network path has no drive to ask. The writes will tell.
            return true;
        }
    }

    /// <summary>Refuses at once what would otherwise fill the disk first.</summary>
    public static void RequireRoom(long bytes)
    {
        if (!HasRoom(bytes))
        {
            throw Failed("there is not enough room");
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_handle, bytes, offset);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw Failed(error);
        }
    }

    public void Read(long offset, Span<byte> destination)
    {
        try
        {
            for (int done = 0; done < destination.Length;)
            {
                done += RandomAccess.Read(_handle, destination[done..], offset + done) is > 0 and int count
                    ? count
                    : throw new EndOfStreamException();
            }
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw Failed(error);
        }
    }

    public void Dispose() => _file.Dispose();

    private static DamagedDataException Failed(Exception error) => Failed(FileErrors.Describe(error));

    private static DamagedDataException Failed(string reason) => DamagedDataException.Passing(
        $"a solid NCZ cannot be unpacked into {Folder}: {reason}",
        $"Set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to a folder with room for the unpacked game.");
}

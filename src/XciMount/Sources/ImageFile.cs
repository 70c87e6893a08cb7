using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Sources;

/// <summary>A dump as it lies on disk: one file, a block device, or the parts of a split set. Only ever read.</summary>
internal sealed class ImageFile : IStorage, IDisposable
{
    private readonly List<SafeFileHandle> _parts = [];
    private readonly List<long> _ends = [];
    private readonly string? _nextPart;

    private ImageFile(string name, string? nextPart)
    {
        Name = name;
        _nextPart = nextPart;
    }

    /// <summary>The last component of the path that the user gave.</summary>
    public string Name { get; }

    public long Length => _ends[^1];

    public int PartCount => _parts.Count;

    /// <exception cref="NotAnImageException">A part is missing or cannot be opened.</exception>
    public static ImageFile Open(string path)
    {
        ImageFile? file = null;
        try
        {
            SplitSet set = SplitSet.Find(path);
            file = new ImageFile(Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))), set.NextPart);
            foreach (string part in set.Parts)
            {
                file.Append(part);
            }

            return file;
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error) || error is NotSupportedException)
        {
            file?.Dispose();
            throw error is NotSupportedException
                ? new NotAnImageException($"{path} is a pipe or a terminal", "Save the image to a file first: it is read out of order.")
                : new NotAnImageException(
                    $"{path} cannot be opened: {FileErrors.Describe(error)}", "Check the path, and your right to read it.");
        }
    }

    public DamagedDataException Truncated() => new(
        $"{Name} is truncated: it ends after {Length:N0} bytes",
        _nextPart is null
            ? DamagedDataException.DumpAgain
            : $"Put the next part, {_nextPart}, beside the others, or dump the image again.");

    public void Read(long offset, Span<byte> destination)
    {
        if (!this.Contains(offset, destination.Length) && !destination.IsEmpty)
        {
            throw Truncated();
        }

        while (!destination.IsEmpty)
        {
            int part = SortedOffsets.LastAtOrBefore(CollectionsMarshal.AsSpan(_ends), offset) + 1;
            int wanted = (int)Math.Min(destination.Length, _ends[part] - offset);
            int count = ReadPart(part, offset - (part == 0 ? 0 : _ends[part - 1]), destination[..wanted]);
            offset += count;
            destination = destination[count..];
        }
    }

    public void Dispose() => _parts.ForEach(part => part.Dispose());

    private void Append(string path)
    {
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        _parts.Add(handle);
        long length = RandomAccess.GetLength(handle);
        _ends.Add((_ends.Count == 0 ? 0 : Length) + (length > 0 ? length : MeasureByReading(handle)));
    }

    // A block device states no size, so search for the offset at which reads come back empty.
    private static long MeasureByReading(SafeFileHandle handle)
    {
        Span<byte> probe = stackalloc byte[1];
        long length = 0;
        for (long step = Limits.Size; step > 0; step /= 2)
        {
            length += RandomAccess.Read(handle, probe, length + step - 1) * step;
        }

        return length;
    }

    private int ReadPart(int part, long offset, Span<byte> destination)
    {
        try
        {
            int count = RandomAccess.Read(_parts[part], destination, offset);
            return count > 0
                ? count
                : throw DamagedDataException.Passing($"{Name} has shrunk since it was opened", "Restore it and open it again.");
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw DamagedDataException.Passing($"{Name} cannot be read: {FileErrors.Describe(error)}", "Check its drive or network share.");
        }
    }
}

using XciMount.Faults;
using XciMount.Sources.Scheduling;
using XciMount.Storage;

namespace XciMount.Sources;

/// <summary>A dump as it lies on disk: one file, a block device, or the parts of a split set. Only ever read.</summary>
internal sealed class ImageFile : IStorage
{
    // Enough of a later part to tell it from that of another dump.
    private const int IdentifyingBytes = 0x200;

    private readonly ImagePart[] _parts;
    private readonly long[] _starts;
    private readonly DriveQueue _queue;
    private readonly string? _nextPart;

    private ImageFile(string name, ImagePart[] parts, string? nextPart, SourcePool pool)
    {
        Name = name;
        _parts = parts;
        _nextPart = nextPart;
        _queue = pool.QueueOf(parts[0]);
        _starts = new long[parts.Length];
        for (int index = 0; index < parts.Length; index++)
        {
            _starts[index] = Length;
            Length += parts[index].Length;
        }
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    public long Length { get; }

    public int PartCount => _parts.Length;

    /// <summary>Opens a dump that needs no disposing, and can be read until the pool is disposed.</summary>
    /// <exception cref="NotAnImageException">A part cannot be opened.</exception>
    public static ImageFile Open(SplitSet set, string name, SourcePool pool)
    {
        ImagePart[] parts = [.. set.Parts.Select((path, index) => OpenPart(path, isFirst: index == 0, pool))];
        return new ImageFile(name, parts, set.NextPart, pool);
    }

    public DamagedDataException Truncated() => SourceFaults.Truncated(Name, Length, _nextPart);

    public void Read(long offset, Span<byte> destination)
    {
        if (!this.Contains(offset, destination.Length) && !destination.IsEmpty)
        {
            throw HasGrown() ? SourceFaults.Grown(Name) : Truncated();
        }

        while (!destination.IsEmpty)
        {
            int index = SortedOffsets.LastAtOrBefore(_starts, offset);
            long offsetInPart = offset - _starts[index];
            int count = (int)Math.Min(destination.Length, _parts[index].Length - offsetInPart);
            _queue.Read(_parts[index], offsetInPart, destination[..count]);
            offset += count;
            destination = destination[count..];
        }
    }

    private static ImagePart OpenPart(string path, bool isFirst, SourcePool pool)
    {
        try
        {
            ImagePart part = ImagePart.Open(path, pool.Handles);
            if (!isFirst && part.Length > 0)
            {
                part.Read(0, stackalloc byte[(int)Math.Min(part.Length, IdentifyingBytes)]);
            }

            return part;
        }
        catch (Exception error) when (OpenFile.IsFault(error))
        {
            throw SourceFaults.CannotOpen(path, error);
        }
        catch (DamagedDataException fault)
        {
            throw new NotAnImageException(fault.Cause, fault.Remedy) { IsPassing = true };
        }
    }

    private bool HasGrown()
    {
        ImagePart last = _parts[^1];
        string? folder = Path.GetDirectoryName(last.FullPath);
        return last.HasGrown() || (_nextPart is not null && File.Exists(Path.Join(folder, _nextPart)));
    }
}

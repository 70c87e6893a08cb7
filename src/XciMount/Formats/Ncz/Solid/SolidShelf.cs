using XciMount.Storage;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>The temporary file of one stream, made when first written, with its restart points and chunks.</summary>
internal sealed class SolidShelf : IDisposable
{
    private const long Absent = -1;

    private readonly List<long> _slotOfChunk = [];
    private readonly Stack<long> _freeSlots = [];
    private SpillFile? _file;

    /// <summary>The file's size.</summary>
    public long Size { get; private set; }

    private SpillFile File => _file ??= SpillFile.Create();

    /// <summary>Adds bytes for good, and returns their place.</summary>
    public long Append(ReadOnlySpan<byte> head, RingSlice rest)
    {
        long offset = Size;
        File.Write(offset, head);
        Size = Write(offset + head.Length, rest);
        return offset;
    }

    public void Read(long fileOffset, Span<byte> destination) => File.Read(fileOffset, destination);

    public bool Has(int chunk) => chunk < _slotOfChunk.Count && _slotOfChunk[chunk] != Absent;

    public void Put(int chunk, RingSlice bytes)
    {
        if (Has(chunk))
        {
            return;
        }

        // The books change only after the write, which may fail.
        long slot = _freeSlots.TryPeek(out long free) ? free : Size;
        Write(slot, bytes);
        if (!_freeSlots.TryPop(out _))
        {
            Size += Chunks.Size;
        }

        while (_slotOfChunk.Count <= chunk)
        {
            _slotOfChunk.Add(Absent);
        }

        _slotOfChunk[chunk] = slot;
    }

    public void Drop(int chunk)
    {
        if (Has(chunk))
        {
            _freeSlots.Push(_slotOfChunk[chunk]);
            _slotOfChunk[chunk] = Absent;
        }
    }

    /// <summary>Copies up to the end of the offset's chunk if that is here, and returns the count.</summary>
    public int Copy(long offset, Span<byte> destination)
    {
        int chunk = Chunks.Of(offset);
        if (!Has(chunk))
        {
            return 0;
        }

        int skip = (int)(offset - Chunks.StartOf(chunk));
        int count = Math.Min(destination.Length, Chunks.Size - skip);
        Read(_slotOfChunk[chunk] + skip, destination[..count]);
        return count;
    }

    public void Dispose() => _file?.Dispose();

    private long Write(long offset, RingSlice bytes)
    {
        File.Write(offset, bytes.First);
        File.Write(offset + bytes.First.Length, bytes.Second);
        return offset + bytes.First.Length + bytes.Second.Length;
    }
}

using System.Runtime.InteropServices;
using XciMount.Storage;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>Bytes that lie as they are in the packed stream.</summary>
internal readonly record struct StoredRange(long PackedOffset, int Length);

/// <summary>
/// Where the blocks are that did not shrink, as those of video and of packed archives. They need no decoder. Equal
/// neighbours share an entry.
/// </summary>
internal sealed class StoredBlocks
{
    private const int BlockHeaderSize = 3;
    private const int SmallestWorthAnEntry = 32 << 10;
    private const int EntrySize = 32;

    private static readonly int s_mostEntries = MemoryBudget.FitCount(wanted: 1 << 16, EntrySize);

    private readonly List<long> _starts = [];
    private readonly List<Series> _series = [];

    public long MemorySize => (long)_series.Count * EntrySize;

    /// <summary>Blocks must come in the order of the stream.</summary>
    public void Add(long position, DecodedBlock block)
    {
        if (block is not { StoredAt: { } packedOffset, Size: >= SmallestWorthAnEntry })
        {
            return;
        }

        if (_series is [.., var last] && last.BlockSize == block.Size
            && last.PackedOffsetOf(last.Count) == packedOffset)
        {
            _series[^1] = last with { Count = last.Count + 1 };
        }
        else if (_series.Count < s_mostEntries)
        {
            _starts.Add(position);
            _series.Add(new Series(packedOffset, block.Size, Count: 1));
        }
    }

    /// <summary>From the offset to the end of its block, or null if that is not a stored one.</summary>
    public StoredRange? Find(long offset)
    {
        int index = SortedOffsets.LastAtOrBefore(CollectionsMarshal.AsSpan(_starts), offset);
        if (index < 0)
        {
            return null;
        }

        Series series = _series[index];
        (long block, long skip) = Math.DivRem(offset - _starts[index], series.BlockSize);
        return block < series.Count
            ? new StoredRange(series.PackedOffsetOf(block) + skip, series.BlockSize - (int)skip)
            : null;
    }

    public bool Covers(int chunk)
    {
        long offset = Chunks.StartOf(chunk);
        long end = Chunks.StartOf(chunk + 1);
        while (offset < end && Find(offset) is { } range)
        {
            offset += range.Length;
        }

        return offset >= end;
    }

    private readonly record struct Series(long PackedOffset, int BlockSize, int Count)
    {
        public long PackedOffsetOf(long block) => PackedOffset + block * (BlockSize + BlockHeaderSize);
    }
}

using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>
/// The table behind patches, sparse sections and compression: entries that each start with an offset and reach to the
/// next. The offset nodes are read once; the buckets stay in the cache.
/// </summary>
internal sealed class BucketTree : ISectorSource
{
    private const int NodeSize = 0x4000;
    private const int NodeHeaderSize = 0x10;
    private const int OffsetsPerNode = (NodeSize - NodeHeaderSize) / sizeof(long);

    private readonly string _name;
    private readonly IStorage _table;
    private readonly SectorCache _cache;
    private readonly long[] _bucketStarts = [];
    private readonly int _offsetNodes;

    /// <param name="container">What the table's location counts from.</param>
    public BucketTree(string name, IStorage container, TableLocation location, int entrySize, SectorCache cache)
    {
        _name = name;
        _table = container.Slice(location.Offset, location.Size);
        _cache = cache;
        EntrySize = entrySize;
        if (location.EntryCount == 0)
        {
            return;
        }

        byte[] root = _table.ReadBytes(0, NodeSize);
        int rootCount = CountOf(root, sizeof(long));
        bool hasTwoLevels = location.EntryCount > OffsetsPerNode * Capacity(entrySize);
        _offsetNodes = hasTwoLevels ? 1 + rootCount : 1;

        // With two levels, the root's slots behind those of the second-level nodes lead straight to the first buckets.
        List<long> starts = [.. hasTwoLevels ? Offsets(root, rootCount, OffsetsPerNode) : Offsets(root, 0, rootCount)];
        for (int index = 1; index < _offsetNodes; index++)
        {
            byte[] node = _table.ReadBytes((long)index * NodeSize, NodeSize);
            starts.AddRange(Offsets(node, 0, CountOf(node, sizeof(long))));
        }

        _table.CheckRange(0, (long)(_offsetNodes + starts.Count) * NodeSize);
        End = root.Size(8, name);
        _bucketStarts = [.. starts];
        if (starts.Zip(starts.Skip(1).Append(End)).Any(bucket => bucket.First > bucket.Second))
        {
            throw OutOfOrder();
        }
    }

    /// <summary>Where the last entry ends.</summary>
    public long End { get; }

    public int EntrySize { get; }

    public CacheTier Tier => CacheTier.Tables;

    /// <summary>Copies out the entry that covers <paramref name="offset"/>, and returns where it ends.</summary>
    public long Find(long offset, Span<byte> entry)
    {
        int bucket = SortedOffsets.LastAtOrBefore(_bucketStarts, offset);
        if (bucket < 0 || offset >= End)
        {
            throw DamagedDataException.Malformed(_name, "it does not cover the data");
        }

        using SectorLease node = _cache.Get(this, bucket, NodeSize);
        int count = (int)node.Bytes.U32(4);
        (int low, int high) = (0, count);
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = StartOf(node.Bytes, middle) <= offset ? (middle, high) : (low, middle);
        }

        node.Bytes.Slice(NodeHeaderSize + low * EntrySize, EntrySize).CopyTo(entry);
        return high < count ? StartOf(node.Bytes, high) : EndOf(bucket);
    }

    /// <summary>Reads a bucket and checks it once, so that <see cref="Find"/> can trust it.</summary>
    public void Load(long index, Span<byte> destination)
    {
        _table.Read((_offsetNodes + index) * NodeSize, destination);
        long next = EndOf((int)index);
        for (int entry = CountOf(destination, EntrySize) - 1; entry >= 0; entry--)
        {
            long start = StartOf(destination, entry);
            next = start <= next ? start : throw OutOfOrder();
        }

        if (next != _bucketStarts[index])
        {
            throw OutOfOrder();
        }
    }

    private static int Capacity(int itemSize) => (NodeSize - NodeHeaderSize) / itemSize;

    private long EndOf(int bucket) => bucket + 1 < _bucketStarts.Length ? _bucketStarts[bucket + 1] : End;

    private long StartOf(ReadOnlySpan<byte> bucket, int entry) => (long)bucket.U64(NodeHeaderSize + entry * EntrySize);

    private IEnumerable<long> Offsets(byte[] node, int first, int end) =>
        Enumerable.Range(first, end - first).Select(slot => node.Size(NodeHeaderSize + slot * sizeof(long), _name));

    private int CountOf(ReadOnlySpan<byte> node, int itemSize) =>
        node.U32(4) is > 0 and uint count && count <= Capacity(itemSize)
            ? (int)count
            : throw DamagedDataException.Malformed(_name, "a node's count does not fit in it");

    private DamagedDataException OutOfOrder() => DamagedDataException.Malformed(_name, "its offsets are out of order");
}

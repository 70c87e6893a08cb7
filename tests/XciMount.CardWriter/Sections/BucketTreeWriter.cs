namespace XciMount.CardWriter;

/// <summary>Writes the table that patches, sparse sections and compression share.</summary>
public static class BucketTreeWriter
{
    private const int NodeSize = 0x4000;
    private const int NodeHeaderSize = 0x10;
    private const int OffsetsPerNode = (NodeSize - NodeHeaderSize) / 8;

    /// <summary>Lays out offset nodes and buckets for sorted entries, each of which begins with its 64-bit offset.</summary>
    public static byte[] Write(byte[] entries, int entrySize, long endOffset)
    {
        int bytesPerBucket = (NodeSize - NodeHeaderSize) / entrySize * entrySize;
        int buckets = DivideUp(entries.Length, bytesPerBucket);
        if (buckets == 0)
        {
            return [];
        }

        // With two levels, the root's slots that no second-level node needs point straight at the first buckets.
        int nodes = buckets <= OffsetsPerNode
            ? 0
            : DivideUp(buckets - (OffsetsPerNode - (DivideUp(buckets, OffsetsPerNode) - 1)), OffsetsPerNode);
        int direct = Math.Min(buckets, OffsetsPerNode - nodes);
        byte[] table = new byte[(1 + nodes + buckets) * NodeSize];

        long StartOf(int bucket) => bucket < buckets ? BitConverter.ToInt64(entries, bucket * bytesPerBucket) : endOffset;

        int BeginNode(int position, int index, int count, long end)
        {
            table.Put32(position * NodeSize, index);
            table.Put32((position * NodeSize) + 4, count);
            table.Put64((position * NodeSize) + 8, end);
            return (position * NodeSize) + NodeHeaderSize;
        }

        void PutStarts(int offset, int firstBucket, int count)
        {
            for (int i = 0; i < count; i++)
            {
                table.Put64(offset + (8 * i), StartOf(firstBucket + i));
            }
        }

        int root = BeginNode(0, 0, nodes > 0 ? nodes : buckets, endOffset);
        PutStarts(root + (8 * nodes), 0, direct);
        for (int node = 0; node < nodes; node++)
        {
            int first = direct + (node * OffsetsPerNode);
            int count = Math.Min(OffsetsPerNode, buckets - first);
            PutStarts(root + (8 * node), first, 1);
            PutStarts(BeginNode(1 + node, node, count, StartOf(first + count)), first, count);
        }

        for (int bucket = 0; bucket < buckets; bucket++)
        {
            int size = Math.Min(bytesPerBucket, entries.Length - (bucket * bytesPerBucket));
            int body = BeginNode(1 + nodes + bucket, bucket, size / entrySize, StartOf(bucket + 1));
            table.Put(body, entries.AsSpan(bucket * bytesPerBucket, size));
        }

        return table;
    }

    internal static byte[] Write<T>(IReadOnlyList<T> items, int entrySize, long endOffset, Action<byte[], int, T> putEntry)
    {
        byte[] entries = new byte[items.Count * entrySize];
        for (int i = 0; i < items.Count; i++)
        {
            putEntry(entries, i * entrySize, items[i]);
        }

        return Write(entries, entrySize, endOffset);
    }

    /// <summary>Puts a table's place and tree header into a section header.</summary>
    internal static void Describe(byte[] header, int field, long tableOffset, long tableSize, int entryCount)
    {
        header.Put64(field, tableOffset);
        header.Put64(field + 8, tableSize);
        header.Put(field + 0x10, "BKTR");
        header.Put32(field + 0x14, 1);
        header.Put32(field + 0x18, entryCount);
    }

    private static int DivideUp(int value, int divisor) => (value + divisor - 1) / divisor;
}

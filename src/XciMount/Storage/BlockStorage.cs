namespace XciMount.Storage;

/// <summary>
/// A storage that can only be produced in whole blocks. Whole blocks of file data go straight to the caller; the
/// parts of blocks, and all hashes and tables, go through the cache.
/// </summary>
internal abstract class BlockStorage(long length, int blockSize, SectorCache cache, CacheTier tier)
    : IStorage, ISectorSource
{
    private const int BlocksInLargeRead = 4;

    public long Length => length;

    public int BlockSize => blockSize;

    public CacheTier Tier => tier;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        SectorCache keeper = tier == CacheTier.Data && destination.Length / blockSize >= BlocksInLargeRead
            ? cache.ForEdges
            : cache;
        while (!destination.IsEmpty)
        {
            (long block, long skip) = Math.DivRem(offset, blockSize);
            int count = destination.Length / blockSize * blockSize;
            if (skip == 0 && count > 0 && tier == CacheTier.Data)
            {
                Load(block, destination[..count]);
            }
            else
            {
                int size = (int)Math.Min(blockSize, length - block * blockSize);
                count = Math.Min(size - (int)skip, destination.Length);
                using SectorLease sector = keeper.Get(this, block, size);
                sector.Bytes.Slice((int)skip, count).CopyTo(destination);
            }

            offset += count;
            destination = destination[count..];
        }
    }

    /// <summary>
    /// Fills <paramref name="destination"/> with whole blocks from <paramref name="index"/> on, or with a short last
    /// one.
    /// </summary>
    public abstract void Load(long index, Span<byte> destination);
}

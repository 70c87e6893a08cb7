namespace XciMount.Storage;

/// <summary>Keeps a table that is read in small pieces in the cache's most protected tier.</summary>
internal sealed class CachedTable(IStorage table, SectorCache cache)
    : BlockStorage(table.Length, 0x4000, cache, CacheTier.Tables)
{
    public override void Load(long index, Span<byte> destination) => table.Read(index * BlockSize, destination);
}

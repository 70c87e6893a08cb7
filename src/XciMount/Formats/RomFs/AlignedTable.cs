using XciMount.Storage;

namespace XciMount.Formats.RomFs;

/// <summary>
/// Caches a table in blocks that lie as the section's hashed blocks do. Each is then checked straight into its place,
/// where a block astride two would leave both in the cache beside it. No byte outside the table is read.
/// </summary>
internal sealed class AlignedTable : BlockStorage
{
    private const int UsualHashedBlock = 0x4000;

    private readonly IStorage _table;
    private readonly int _lead;

    private AlignedTable(IStorage table, int lead, SectorCache cache)
        : base(lead + table.Length, UsualHashedBlock, cache, CacheTier.Tables) => (_table, _lead) = (table, lead);

    public static IStorage Of(IStorage section, long offset, long size, SectorCache cache)
    {
        int lead = (int)(offset % UsualHashedBlock);
        return new AlignedTable(section.Slice(offset, size), lead, cache).Slice(lead, size);
    }

    public override void Load(long index, Span<byte> destination)
    {
        int skipped = index == 0 ? _lead : 0;
        _table.Read(index * BlockSize + skipped - _lead, destination[skipped..]);
    }
}

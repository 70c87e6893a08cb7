using XciMount.Storage;

namespace XciMount.Tests.Storage;

public sealed class SectorArenaTests
{
    private const int Capacity = 8 << 20;
    private const int Size = 0x4000;

    private readonly List<(nint Address, nint Length)> _advised = [];
    private readonly Numbered _source = new();
    private readonly SectorCache _cache;

    public SectorArenaTests() => _cache = new SectorCache(Capacity, (address, length) => _advised.Add((address, length)));

    [Fact]
    public void FewSectors_TakeNoLargePage()
    {
        Assert.All(Enumerable.Range(0, 20), index => Assert.False(IsInArena(index, Size)));
        Assert.Empty(_advised);
    }

    [Fact]
    public void GrowingCache_TakesItsBuffersFromOneAlignedBlock()
    {
        const int Places = Capacity / Size;
        Assert.InRange(Enumerable.Range(0, Places).Count(index => IsInArena(index, Size)), Places * 3 / 4, Places);
        (nint address, nint length) = Assert.Single(_advised);
        Assert.Equal(0, address % (2 << 20));
        Assert.InRange(length, 1, Capacity);
    }

    [Fact]
    public void SectorsOfAnotherSizeTakingOver_MakeTheCacheLetGoOfTheBlock()
    {
        Assert.Contains(true, Enumerable.Range(0, 500).Select(index => IsInArena(index, Size)).ToList());
        Assert.All(Enumerable.Range(1000, 60), index => IsInArena(index, 4 * Size));

        // The youngest of the first size would still be cached, had the block been kept.
        Assert.All(Enumerable.Range(300, 100), index => Assert.False(IsInArena(index, Size)));
        Assert.InRange(_cache.Bytes, 1, Capacity);
    }

    private unsafe bool IsInArena(int index, int size)
    {
        using SectorLease sector = _cache.Get(_source, index, size);
        Assert.False(sector.Bytes.ContainsAnyExcept((byte)index));
        fixed (byte* start = sector.Bytes)
        {
            nint address = (nint)start;
            return _advised.Any(block => address >= block.Address && address + size <= block.Address + block.Length);
        }
    }

    private sealed class Numbered : ISectorSource
    {
        public CacheTier Tier => CacheTier.Data;

        public void Load(long index, Span<byte> destination) => destination.Fill((byte)index);
    }
}

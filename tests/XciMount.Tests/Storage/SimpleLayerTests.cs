using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Storage;

public sealed class SimpleLayerTests
{
    private static readonly byte[] s_plain = MadeUp.Bytes(100_003);
    private static readonly MemoryStorage s_memory = new(s_plain);

    [Fact]
    public void SliceOfASlice_MatchesThePlainBytes() =>
        RandomReads.AssertMatch(s_plain[1020..51_020], s_memory.Slice(1000, 90_000).Slice(20, 50_000));

    [Theory]
    [InlineData(-1, 1)]
    [InlineData(100, 1)]
    [InlineData(99, 2)]
    [InlineData(long.MaxValue, 2)]
    public void ReadOutsideASlice_IsDamageThoughTheParentHasTheBytes(long offset, int length) =>
        Assert.Throws<DamagedDataException>(() => s_memory.Slice(10, 100).ReadBytes(offset, length));

    [Fact]
    public void SlicePastItsParentsEnd_FailsOnlyThere()
    {
        IStorage slice = s_memory.Slice(100_000, 50);
        Assert.Equal(s_plain[100_000..], slice.ReadBytes(0, 3));
        Assert.Throws<DamagedDataException>(() => slice.ReadBytes(0, 4));
    }

    [Fact]
    public void Overlay_ShowsEachRegionOverTheBackground()
    {
        (int Start, byte[] Bytes)[] regions =
            [(50_000, MadeUp.Bytes(4096, 1)), (0, [1]), (54_096, MadeUp.Bytes(7, 2)), (70_000, []), (100_000, [1, 2, 3])];
        byte[] expected = [.. s_plain];
        Array.ForEach(regions, region => region.Bytes.CopyTo(expected, region.Start));
        RandomReads.AssertMatch(expected,
            new OverlayStorage(s_memory, regions.Select(region => ((long)region.Start, (IStorage)new MemoryStorage(region.Bytes)))));
    }

    [Fact]
    public void DeferredStorageThatFailsToOpen_TriesAgainAndThenStaysOpen()
    {
        int tries = 0;
        DeferredStorage storage = new(s_plain.Length, () => ++tries == 1 ? throw new SparseHoleException() : s_memory);
        Assert.Equal(0, tries);
        Assert.Throws<SparseHoleException>(() => storage.ReadBytes(0, 1));
        RandomReads.AssertMatch(s_plain, storage);
        Assert.Equal(2, tries);
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Formats;

[Flags]
public enum Layers
{
    Plain = 0,
    SparseBase = 1,
    Lz4Base = 2,
    Lz4Update = 4,
    PlainHashes = 8,
    Ncz = 16,
}

/// <summary>Patches, sparse sections and compression, alone and stacked.</summary>
public sealed class PatchLayerTests : ImageTest
{
    private const string RomFs = $"titles/{Samples.TitleFolder}/romfs";
    private const string BaseRomFs = $"titles/{Samples.TitleFolder}/base/romfs";

    private static readonly FileSet s_old =
        new() { { "kept", Samples.Mixed(1) }, { "replaced", MadeUp.Bytes(90_000, 2) }, { "removed", "Gone." } };
    private static readonly FileSet s_new =
        new() { { "added", Samples.Mixed(3) }, { "kept", Samples.Mixed(1) }, { "replaced", MadeUp.Bytes(90_000, 4) } };
    private static readonly SparseSpec s_hole = new() { HoleFiles = ["replaced"] };

    public static TheoryData<Layers> Combinations => [.. Enumerable.Range(0, 32).Select(bits => (Layers)bits)];

    [Theory]
    [MemberData(nameof(Combinations))]
    public void EachCombination_MatchesThePlainBytes(Layers layers)
    {
        SectionSpec Adjust(SectionSpec section) =>
            layers.HasFlag(Layers.PlainHashes) ? section with { Cipher = SectionCipher.CtrPlainHashes } : section;
        CompressionSpec? Lz4(Layers layer) => layers.HasFlag(layer) ? new() { BlockSize = 0x3000 } : null;
        SparseSpec? sparse = layers.HasFlag(Layers.SparseBase) ? s_hole : null;
        BuiltTitle title = Build(
            new(s_old) { Sparse = sparse, Compression = Lz4(Layers.Lz4Base), AdjustRomFs = Adjust },
            new(s_new) { Compression = Lz4(Layers.Lz4Update), AdjustRomFs = Adjust });
        BuiltImage card = (CardSpec.Of(title.Entries) with { Compression = layers.HasFlag(Layers.Ncz) ? NczSpec.Block : null }).Build();
        ImageOptions options = Options(card);

        ImageTree tree = Open(options);
        tree.AssertShows(card);
        tree.AssertRandomReads($"{BaseRomFs}/kept", s_old["kept"], (int)layers);
        Assert.Equal(layers.HasFlag(Layers.SparseBase), Record.Exception(() => tree.Bytes($"{BaseRomFs}/replaced")) is SparseHoleException);
        Open(options with { Verify = false }).AssertHolds(RomFs, s_new);
        Open(options with { View = View.Sections }).AssertRandomReads(
            $"{card.PathOf(title.Updates[0].Program)}/romfs.bin", title.Updates[0].RomFs.FileSystem.ToArray(), (int)layers);
    }

    [Fact]
    public void EveryTableInManyBuckets_MatchesThePlainBytes()
    {
        CompressionSpec lz4 = new() { BlockSize = 0x100 };
        AssertUpdateReads(
            new(s_old) { Sparse = s_hole with { EntrySize = 0x40 }, Compression = lz4 },
            new(s_new) { Patch = new() { EntrySize = 0x50, SubsectionSize = 0x30 }, Compression = lz4 });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void PlainSubsections_AreNotDecrypted(int every) =>
        AssertUpdateReads(new(s_old), new(s_new) { Patch = new() { SubsectionSize = 0x1230, IsPlain = number => number % every == 0 } });

    [Theory]
    [InlineData(SectionHash.Sha3Ivfc)]
    [InlineData(SectionHash.None)]
    public void PatchWithOtherHashes_MatchesThePlainBytes(SectionHash hash)
    {
        SectionSpec Adjust(SectionSpec section) => section with { Hash = hash };
        AssertUpdateReads(new(s_old) { AdjustRomFs = Adjust }, new(s_new) { AdjustRomFs = Adjust });
    }

    [Fact]
    public void BaseThatIsAllHole_DrawsNoWarningAndItsUpdateReads()
    {
        ImageTree tree = AssertUpdateReads(new(s_old) { Sparse = new() { Empty = true } }, new(s_new));
        Assert.Throws<SparseHoleException>(() => tree.Names(BaseRomFs));
    }

    [Theory]
    [InlineData(true, SectionHash.Ivfc)]
    [InlineData(false, SectionHash.Ivfc)]
    [InlineData(true, SectionHash.None)]
    public void SparseHole_IsAnErrorAndNeverZeros(bool verify, SectionHash hash)
    {
        BuiltNca nca = Samples.DataNca(SectionSpec.RomFs(s_old) with { Sparse = s_hole, Hash = hash }).Build();
        ImageOptions options = Options(nca.Data) with { Verify = verify };
        ImageTree tree = Open(options);

        Assert.Empty(tree.Problems);
        Assert.Throws<SparseHoleException>(() => tree.Read(tree.At("romfs/replaced").Id, 45_000, new byte[1]));
        Assert.Throws<SparseHoleException>(() => Open(options with { View = View.Sections }).Bytes("section0.bin"));
        tree.AssertRandomReads("romfs/kept", s_old["kept"]);
    }

    [Fact]
    public void DamageInTheBase_IsCaughtThroughTheUpdate()
    {
        BuiltTitle title = Build(new(s_old), new(s_new));
        BuiltImage card = Samples.Card(title.Entries);
        ImageTree tree = Open(card.Damaged(card.OffsetOf(title.Base.RomFs, "kept", 35_000)));
        Assert.Throws<DamagedDataException>(() => tree.Bytes($"{RomFs}/kept"));
        Assert.Equal(s_new["replaced"], tree.Bytes($"{RomFs}/replaced"));
    }

    [Fact]
    public void CompressionTableOfTwoNodeLevels_MatchesThePlainBytes()
    {
        // 2,046 buckets of 682 entries fill one level. Zeros keep the image small, and each mark tells its own place.
        byte[] content = new byte[1_450_000 * 16];
        for (int offset = 0; offset < content.Length; offset += 1000)
        {
            BitConverter.TryWriteBytes(content.AsSpan(offset), offset);
        }

        SectionSpec section = SectionSpec.RomFs(new() { { "file", content } }) with { Compression = new() { BlockSize = 16 } };
        Open(Samples.DataNca(section).Build().Data).AssertRandomReads("romfs/file", content);
    }

    [Fact]
    public async Task AllLayersUnderManyThreadsAndTheSmallestCache_GiveTheRightBytes()
    {
        CompressionSpec lz4 = new() { BlockSize = 0x2000 };

        // Such a cache reloads every hash level for each block, so two levels and few reads keep the test short.
        static SectionSpec Shallow(SectionSpec section) => section with { LevelBlockSizes = [0x1000, 0x4000] };
        BuiltTitle title = Build(
            new(s_old) { Sparse = s_hole, Compression = lz4, AdjustRomFs = Shallow },
            new(s_new) { Compression = lz4, AdjustRomFs = Shallow });
        ImageTree tree = Open(Options(Samples.Card(title.Entries)) with { CacheSize = 0 });
        KeyValuePair<string, byte[]>[] files = [.. s_new];
        await Meters.OnThreads(6, seed => tree.AssertRandomReads($"{RomFs}/{files[seed % 3].Key}", files[seed % 3].Value, seed, count: 20));
    }

    private static BuiltTitle Build(ReleaseSpec original, ReleaseSpec update) =>
        new TitleSpec { Base = original, Updates = [update] }.Build();

    private ImageTree AssertUpdateReads(ReleaseSpec original, ReleaseSpec update)
    {
        ImageTree tree = Open(Samples.Card(Build(original, update).Entries));
        Assert.Empty(tree.Problems);
        Assert.All(s_new, file => tree.AssertRandomReads($"{RomFs}/{file.Key}", file.Value));
        return tree;
    }
}

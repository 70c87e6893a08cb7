using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

public sealed class UpdateTimeTests : ImageTest
{
    private const string Top = Samples.TitleFolder;

    private static readonly FileSet s_base = new()
    {
        { "dir/kept", Noise(1) }, { "dir/changed", Noise(2) }, { "empty", "" },
        { "left", Noise(3) }, { "right", Noise(4) }, { "z", Noise(5) },
    };

    private static readonly FileSet s_updated = s_base
        .With("dir/changed", [.. Noise(2)[..^1], 0])
        .With("left", Noise(4))
        .With("right", Noise(3))
        .With("copy of z", Noise(5))
        .With("new empty", "");

    [Theory]
    [InlineData(int.MaxValue)]
    [InlineData(0x400)]
    public void FileTakenWholeFromTheSamePath_AloneKeepsTheBasesTime(int entrySize)
    {
        ImageTree tree = OpenWith(new(s_updated) { Patch = new() { EntrySize = entrySize } });
        long baseTime = tree.At($"{Top}/base/romfs").Time;
        (string Path, Node Node)[] files = [.. tree.Walk($"{Top}/romfs").Where(at => at.Node.Kind == NodeKind.File)];

        Assert.Equal(["dir/kept", "empty", "z"], files.Where(at => at.Node.Time == baseTime).Select(at => at.Path).Order());
        Assert.All(files, at => Assert.InRange(at.Node.Time, baseTime, long.MaxValue));
        Assert.All(files, at => Assert.Equal(at.Node, tree.Get(at.Node.Id)));
    }

    [Fact]
    public void UnderCompression_EveryFileCountsAsChanged()
    {
        ImageTree tree = OpenWith(new(s_updated) { Compression = new() });
        Assert.All(tree.Walk($"{Top}/romfs"), at => Assert.True(at.Node.Time > tree.At($"{Top}/base/romfs").Time));
    }

    [Fact]
    public void SectionThatAnUpdateBringsAgain_KeepsTheBasesTime()
    {
        ImageTree tree = OpenWith(new(s_updated) { Logo = Samples.One("logo") });
        Assert.Equal(tree.At($"{Top}/base/logo/file").Time, tree.At($"{Top}/logo/file").Time);
    }

    [Fact]
    public void Listing_ReadsNoFileData()
    {
        FileSet files = s_base.With("large", MadeUp.Bytes(3 << 20));
        BuiltTitle title = new TitleSpec { Base = new(files), Updates = [new(files.With("z", "new"))] }.Build();
        ImageOptions options = Options(Samples.Card(title.Entries)) with { View = View.Titles };
        Stack<ImageTree> fresh = new([Open(options), Open(options)]);

        Assert.InRange(Meters.BytesRead(() => Assert.NotEmpty(fresh.Pop().Walk($"{Top}/romfs").ToList())), 1, 400_000);
    }

    [Fact]
    public void BaseTime_IsThatOfTheFirstRelease() => Assert.Equal(
        (978_307_200, 978_307_202, 1_515_178_110), (Stamp.OfBase(0), Stamp.OfBase(0xFFFF_FFFF_0000_0010), Stamp.OfBase(0xFFFF_FFFF)));

    [Fact]
    public void UpdateTimes_RiseWithTheVersionWhateverTheContentAndStayInThePast()
    {
        uint[] versions =
            [0, 1, 2, 127, 128, 0xFFFF, 0x1_0000, 0x1_0001, 0x2_0000, 0x3FF_0000, 0x400_0000, 0x401_0000, 0xFFFF_0000, uint.MaxValue];
        long latest = Stamp.OfBase(ulong.MaxValue);
        foreach (uint version in versions)
        {
            Assert.True(Stamp.OfUpdate(version, 0) > latest, $"v{version}");
            latest = Stamp.OfUpdate(version, ulong.MaxValue);
        }

        Assert.Equal(2024, DateTimeOffset.FromUnixTimeSeconds(latest).Year);
        Assert.Equal(32_768, Enumerable.Range(0, 40_000).Select(content => Stamp.OfUpdate(0x1_0000, (ulong)content)).Distinct().Count());
    }

    private static byte[] Noise(int seed) => [.. MadeUp.Bytes(0x2FFF, seed), 1];

    private ImageTree OpenWith(ReleaseSpec update)
    {
        ReleaseSpec original = new(s_base) { Logo = Samples.One("logo"), Compression = update.Compression };
        return Open(Samples.Card(new TitleSpec { Base = original, Updates = [update] }.Build().Entries), View.Titles);
    }
}

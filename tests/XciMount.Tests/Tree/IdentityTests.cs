using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

/// <summary>Inode numbers and times.</summary>
public sealed class IdentityTests : ImageTest
{
    private static readonly BuiltTitle s_title = Samples.Game().Build();
    private static readonly BuiltImage s_card = Samples.Card(s_title.Entries);

    public static IEnumerable<object[]> ViewsAndStyles =>
        from view in Enum.GetValues<View>() from style in Enum.GetValues<NameStyle>() select new object[] { view, style };

    [Theory]
    [MemberData(nameof(ViewsAndStyles))]
    public async Task Nodes_AreTheSameWhateverTheOrderOfAccess(View view, NameStyle style)
    {
        ImageOptions options = Options(s_card) with { View = view, NameStyle = style };
        ImageTree OpenCopy() => Open(options);
        (string Path, Node Node)[] listed = [.. OpenCopy().Walk()];
        Assert.Distinct(listed.Select(at => at.Node.Id).Append(ImageTree.RootId).Append(0UL));

        ImageTree byPath = OpenCopy();
        await Meters.OnThreads(4, seed =>
        {
            (string Path, Node Node)[] shuffled = [.. listed];
            new Random(seed).Shuffle(shuffled);
            Assert.All(shuffled, at => Assert.Equal(at.Node, byPath.At(at.Path, followLastLink: false)));
        });

        // As after a remount under NFS, where an ID comes back before any lookup.
        ImageTree byId = OpenCopy();
        Assert.All(
            Enumerable.Reverse(listed), at => Assert.Equal((at.Node, at.Path), (byId.Get(at.Node.Id)!.Value, byId.PathOf(at.Node.Id))));
    }

    [Theory]
    [MemberData(nameof(ViewsAndStyles))]
    public void Times_AreEvenSecondsInThePast(View view, NameStyle style)
    {
        ImageTree tree = Open(Options(s_card) with { View = view, NameStyle = style });
        Assert.All(tree.Walk().Select(at => at.Node).Append(tree.Root), node =>
        {
            Assert.Equal(0, node.Time % 2);
            Assert.InRange(DateTimeOffset.FromUnixTimeSeconds(node.Time).Year, 2001, 2024);
        });
    }

    [Theory]
    [InlineData(0UL)]
    [InlineData(0xFFFF_FFFFUL)]
    [InlineData(0x1_0000_0000UL)]
    [InlineData(0x1_00FF_FFF2UL)]
    [InlineData(0x2_00FF_FFF2UL)]
    [InlineData(ulong.MaxValue)]
    public void IdThatWasNeverGivenOut_NamesNothing(ulong id)
    {
        ImageTree tree = Open(s_card);
        Assert.Null(tree.Get(id));
        Assert.Null(tree.ReadLink(id));
        Assert.Empty(tree.List(id));
        Assert.Equal(0, tree.Read(id, 0, new byte[1]));
    }

    [Theory]
    [InlineData(SectionHash.Ivfc)]
    [InlineData(SectionHash.None)]
    public void FileThatAnUpdateChangesAtEqualSize_GetsAnotherTime(SectionHash hash)
    {
        ReleaseSpec Release(string text) => new(Samples.One(text)) { AdjustRomFs = section => section with { Hash = hash } };
        ImageTree tree =
            Open(Samples.Card(new TitleSpec { Base = Release("old"), Updates = [Release("new")] }.Build().Entries), View.Titles);
        Assert.NotEqual(tree.At($"{Samples.TitleFolder}/base/romfs/file").Time, tree.At($"{Samples.TitleFolder}/romfs/file").Time);
    }

    [Fact]
    public void SameSectionInAnotherContainerAndView_HasTheSameTime()
    {
        BuiltNca nca = s_title.Base.Program;
        long time = Open(s_card).At($"{s_card.PathOf(nca.RomFs)}/small").Time;
        Assert.Equal(time, Open(nca.ToImage(NczSpec.Solid)).At("romfs/mixed").Time);
        Assert.Equal(time, Open(Samples.Package(s_title.Base.Entries), View.Titles).At($"{Samples.TitleFolder}/romfs").Time);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0x3FFF)]
    public void SmallStoredFilesOfEqualSizeThatDiffer_GetOtherTimes(int offset)
    {
        byte[] changed = new byte[0x4000];
        changed[offset] = 1;
        long TimeOf(byte[] content) => Open(Samples.Package(new ImageEntry("info.xml", content))).At("info.xml").Time;
        Assert.NotEqual(TimeOf(new byte[0x4000]), TimeOf(changed));
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Forms;

public sealed class PlainViewTests : FormTest
{
    private static readonly BuiltImage s_card = Card.Build();
    private static readonly Blob s_xcz = NszCardWriter.Write(s_card, NczSpec.Block, keep: true);

    [Theory]
    [InlineData("game.xcz", "game.xci")]
    [InlineData("GAME.XCI", "GAME.XCI")]
    [InlineData("game.nsp", "game.xci")]
    [InlineData("game v1.2", "game v1.2.xci")]
    [InlineData("game.xc0", "game.xci")]
    [InlineData("game.xci.001", "game.xci")]
    [InlineData("game.xci/00", "game.xci")]
    public void Image_IsNamedAfterItsDump(string stored, string shown)
    {
        ImageTree tree = OpenKeyless(Save(stored, s_xcz), View.Plain);
        Assert.Equal([shown], tree.Names());
        Assert.Equal(s_card.ToArray(), tree.Bytes(shown));
    }

    [Fact]
    public void Library_IsMirroredWithDistinctNames()
    {
        NspSpec package = new(Game);
        Save("shelf/game.xci", s_card);
        Save("shelf/game.xcz", s_xcz);
        Save("shelf/game.xc0", s_card);
        Save("shelf/deep/er/pack.nsz", (package with { Compression = NczSpec.Solid }).Build());
        Save("shelf/deep/er/pack.nsp/one.ncz", NczSpec.Block.Compress(Game[0].Nca).Data);
        Save("shelf/deep/parts.xci/00", s_card);
        Save("shelf/deep/notes.txt", "No image.");
        ImageTree tree = Open(Options(PathFor("shelf")) with { View = View.Plain, ForcesLibrary = true });

        Dictionary<string, Blob> expected = new()
        {
            ["game.xci"] = s_card.Data,
            ["game (xcz).xci"] = s_card.Data,
            ["game (xc0).xci"] = s_card.Data,
            ["deep/er/pack (nsz).nsp"] = package.Build().Data,
            ["deep/er/pack.nsp/one.nca"] = Game[0].Data,
            ["deep/parts.xci"] = s_card.Data,
        };
        Assert.Equal(expected.Keys.Order(), tree.Walk().Where(at => at.Node.Kind == NodeKind.File).Select(at => at.Path).Order());
        Assert.All(expected, file => Assert.Equal(file.Value.ToArray(), tree.Bytes(file.Key)));
    }

    [Fact]
    public void NamesThatDifferOnlyInCase_StayApartOnWindows()
    {
        Save("shelf/Game.xci", s_card);
        Save("shelf/game.xcz", s_xcz);
        ImageTree tree = Open(Options(PathFor("shelf")) with { View = View.Plain, NameStyle = NameStyle.Windows });
        Assert.Equal(["Game.xci", "game (xcz).xci"], tree.Names().Order(StringComparer.Ordinal));
    }

    [Fact]
    public void FurtherImages_StandUnderWith()
    {
        string more = Save("more.nsp", Samples.Package(Game));
        ImageOptions options = Options(Save("game.xcz", s_xcz)) with { View = View.Plain, With = [more] };
        Assert.Equal(["game.xci", "with", "with/more.nsp"], Open(options).Walk().Select(at => at.Path).Order());
    }

    [Theory]
    [InlineData(View.Plain)]
    [InlineData(View.NoIntro)]
    public void IndexedLibraryOfPlainDumps_IsListedWithoutThem(View view)
    {
        BuiltImage full = (Card with { KeyArea = true }).Build();
        BuiltImage package = Samples.Package(Game);
        string[] paths = [Save("shelf/a.xci", full), Save("shelf/b.nsp", package)];
        ImageOptions options = Options(PathFor("shelf")) with { IndexFolder = PathFor("index") };
        Array.ForEach(paths, path => File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddDays(-1)));
        Open(options);

        ImageTree tree = Open(options with { View = view });
        Array.ForEach(paths, File.Delete);
        Assert.Equal([view == View.Plain ? full.Data.Length : CardSize, package.Data.Length], tree.Walk().Select(at => at.Node.Size));
    }

    [Fact]
    public void Time_FollowsTheContentAlone()
    {
        long TimeOf(string name, Blob dump) => OpenKeyless(Save(name, dump), View.NoIntro).Walk().Single().Node.Time;

        Assert.Equal(TimeOf("a.xcz", s_xcz), TimeOf("b.xcz", s_xcz));
        Assert.NotEqual(TimeOf("c.xcz", s_xcz), TimeOf("d.xcz", NszCardWriter.Write(s_card, NczSpec.Block, keep: false)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RebuiltCard_OpensWithAllItsFilesAndNoProblem(bool losesHeader)
    {
        Blob lean = NszCardWriter.Write((Card with { KeyArea = losesHeader }).Build(), NczSpec.Solid, keep: false);
        string path = Save("lean.xcz", lean);
        ImageTree made = Open(OpenKeyless(path, View.Plain).Bytes("lean.xci"));

        Assert.Empty(made.Problems);
        made.AssertHolds(s_card.PathOf(Game[0].Nca.Sections[1]), Game[0].Nca.Sections[1].Spec.Files);
        RebuiltReport report = Open(Options(path)).Describe().Rebuilt;
        Assert.Equal((false, losesHeader), (report.Exact, report.Lost.Contains(Loss.CardHeader)));
        Assert.Null(made.Describe().Rebuilt);
    }

    [Fact]
    public void BareRomFs_IsShownAsStored()
    {
        byte[] romFs = RomFsWriter.Write(Samples.Flat());
        Assert.Equal(romFs, OpenKeyless(Save("mod.bin", romFs), View.NoIntro).Bytes("mod.bin"));
    }

    private ImageTree OpenKeyless(string path, View view) => Open(Options(path) with { View = view, KeysPath = PathFor("none.keys") });
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

/// <summary>What other tools, and our own views, leave lying about.</summary>
public sealed class OrdinaryFileTests : ImageTest
{
    private const string RomFs = $"{Samples.TitleFolder}/romfs";

    private static readonly BuiltTitle s_title = Samples.Game().Build();

    [Fact]
    public void BareRomFs_NeedsNoKeysAndFollowsItsFilesTime()
    {
        ImageOptions options = Options(RomFsWriter.Write(Samples.Flat()));
        File.Delete(KeysPath);
        ImageTree tree = Open(options);
        tree.AssertHolds("romfs", Samples.Flat());
        Assert.Equal("RomFS", tree.Describe().Format);
        Assert.Equal(["romfs.bin"], Open(options with { View = View.Sections }).Names());

        File.SetLastWriteTimeUtc(options.Path, DateTime.UnixEpoch);
        Assert.NotEqual(tree.At("romfs/small").Time, Open(options).At("romfs/small").Time);
    }

    [Fact]
    public void BarePartition_ShowsItsTitles()
    {
        ImageTree tree = Open(Open(Samples.Card(s_title.Entries), View.Raw).Bytes("root/secure"), View.Titles);
        tree.AssertHolds(RomFs, s_title.Spec.Updates[0].RomFs);
        Assert.Empty(tree.Problems);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void CardWhoseHeaderNszDropped_IsServedWithAWarning(bool isCompressed)
    {
        BuiltImage card = (CardSpec.Of(s_title.Entries) with { KeyArea = true }).Build();
        ImageTree tree = Open(NszCardWriter.Write(card, isCompressed ? NczSpec.Block : null, keep: true));

        tree.AssertHolds($"titles/{RomFs}", s_title.Spec.Updates[0].RomFs);
        Assert.Contains("header is missing", Assert.Single(tree.Problems).Cause);
        Assert.Null(tree.Json("card.json")["header"]);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0x100, false)]
    [InlineData(0, true)]
    public void CardWhoseHeaderIsWiped_IsNotTakenForOneOfNsz(int from, bool isCompressed)
    {
        BuiltImage card = Samples.Card(s_title.Entries);
        byte[] bytes = (isCompressed ? NszCardWriter.Write(card, NczSpec.Block, keep: true) : card.Data).ToArray();
        bytes.AsSpan(from..0x1000).Clear();
        Assert.Throws<NotAnImageException>(() => Open(bytes));
    }

    [Fact]
    public void CardThatNszRestored_DrawsNoWarning() =>
        Assert.Empty(Open(NszCardWriter.Write(Samples.Card(s_title.Entries), compression: null, keep: true)).Problems);

    [Fact]
    public void PartsNamed0And1_AreJoined()
    {
        BuiltImage card = Samples.Card(s_title.Entries);
        card.Data.SaveParts((card.Data.Length / 12) + 1, part => PathFor($"game.xci/{part}"));
        Open(Options(PathFor("game.xci"))).AssertShows(card);
        Open(Options(PathFor("game.xci/0"))).AssertShows(card);
    }

    [Fact]
    public void WholeImagesNamed1And2_AreNoParts()
    {
        BuiltImage card = Samples.Card(s_title.Entries);
        Save("2", card);
        Open(Options(Save("1", card))).AssertShows(card);
    }

    [Fact]
    public void LooseTicket_OpensItsTitleEvenWhereTheMetadataNeedsIt()
    {
        BuiltTitle title = new TitleSpec { AdjustNca = nca => nca with { Ticket = TicketKind.Common } }.Build();
        string ticket = Save("any name", title.Base.Program.Rights.Ticket.Data);
        ImageOptions options = Options(Samples.Package(title.Entries.Where(entry => entry.Nca is not null)));

        ImageTree tree = Open(options with { With = [ticket], View = View.Titles });

        tree.AssertHolds(RomFs, title.Spec.Base.RomFs);
        Assert.Empty(tree.Problems);
    }

    [Fact]
    public void BareBaseWithoutARomFs_TakesAnUpdateThatBringsOne()
    {
        BuiltTitle title =
            new TitleSpec { Base = new(RomFs: null), Updates = [new(Samples.One("new")) { Ticket = TicketKind.None }] }.Build();
        ImageTree tree = Open(Options(title.Updates[0].Program.Data) with { With = [Save("base.nca", title.Base.Program.Data)] });

        Assert.Equal("new", tree.Text("romfs/file"));
        Assert.Empty(tree.Problems);
    }

    [Fact]
    public void FileFromAnSdCard_IsNamedAsSuch()
    {
        byte[] wrapped = [.. MadeUp.Bytes(0x20), .. "NAX0"u8, .. MadeUp.Bytes(0x7FDC)];
        Assert.Contains("NAX0", Assert.Throws<NotAnImageException>(() => Open(Options(Save("a.nca", wrapped)))).Cause);
    }

    [Fact]
    public void SystemUpdate_IsNotReadUntilOneOfItsNcasIsEntered()
    {
        ImageEntry[] system = [.. Enumerable.Range(0, 60)
            .Select(seed => (Samples.DataNca(SectionSpec.Pfs0(Samples.One("a"))) with { Seed = seed }).Build())];
        ImageOptions Card(ImageEntry[] update) => Options(new CardSpec([new("update", update), new("secure", s_title.Entries)]).Build());
        long Cost(ImageOptions options) => Meters.BytesRead(() => Assert.NotEmpty(Open(options).Names("update")));

        // Its table has 0x40 bytes and a name for each.
        Assert.InRange(Cost(Card(system)) - Cost(Card(system[..1])), 0, system.Length * 0x100);
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Titles;

public sealed class PairingTests : ImageTest
{
    private const string Top = Samples.TitleFolder;

    private static readonly TitleSpec s_game = Samples.Game();
    private static readonly BuiltTitle s_built = s_game.Build();
    private static readonly FileSet s_updated = s_game.Updates[0].RomFs!;

    [Fact]
    public void BaseUpdateAndDlc_ShowTheNewestOfEachPart()
    {
        ImageTree tree = OpenTitles(s_built.Entries);
        Assert.Equal(["base", "control", "dlc", "exefs", "icon.jpg", "legal", "logo", "manual", "romfs", "title.json"], tree.Names(Top));
        Assert.Equal(["control", "exefs", "legal", "logo", "manual", "romfs"], tree.Names($"{Top}/base"));
        tree.AssertHolds($"{Top}/romfs", s_updated);
        tree.AssertHolds($"{Top}/base/romfs", Samples.Flat());
        tree.AssertHolds($"{Top}/control", s_built.Updates[0].Control.RomFs.Spec.Files);
        Assert.EndsWith("version 65536.\n", tree.Text($"{Top}/exefs/main"));
        Assert.EndsWith("version 0.\n", tree.Text($"{Top}/base/exefs/main"));
        Assert.All((string[])["logo", "manual", "legal"], part => Assert.Equal(part, tree.Text($"{Top}/{part}/file")));
        Assert.Equal("dlc", tree.Text($"{Top}/dlc/0100AAAABBBB1001/romfs/file"));
    }

    [Fact]
    public void BaseAlone_HasNoBaseFolderAndNoAbsentPart() =>
        Assert.Equal(["control", "exefs", "icon.jpg", "romfs", "title.json"], OpenTitles(new TitleSpec().Build().Entries).Names(Top));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void SeveralTitlesProgramsAndUpdatesInAnyOrder_EachFindTheirOwn(int seed)
    {
        // Each RomFS shares a file with its own base only, and the oldest update is the largest.
        static FileSet Files(int title, int program, uint version) => new()
        {
            { "shared", MadeUp.Bytes(40_000, (title * 10) + program) },
            { "own", MadeUp.Bytes(version == 1 ? 90_000 : 100, version) },
        };
        static ReleaseSpec Release(int title, uint version) =>
            new(Files(title, 0, version)) { Version = version << 16, MorePrograms = [Files(title, 1, version), Files(title, 2, version)] };
        BuiltTitle[] titles = [.. Enumerable.Range(1, 2).Select(title => new TitleSpec
        {
            Id = 0x0100_0000_0000_0000 + ((ulong)title << 16),
            Base = Release(title, 0),
            Updates = [Release(title, 1), Release(title, 10), Release(title, 9)],
        }.Build())];
        ImageEntry[] entries = [.. titles.SelectMany(title => title.Entries).DistinctBy(entry => entry.Name)];
        new Random(seed).Shuffle(entries);

        BuiltImage card = Samples.Card(entries);
        ImageTree tree = Open(card);
        tree.AssertShows(card);
        foreach ((int index, BuiltTitle title) in titles.Index())
        {
            foreach ((int program, string folder) in ((string[])["", "program1/", "program2/"]).Index())
            {
                tree.AssertHolds($"titles/{title.FolderName}/{folder}romfs", Files(index + 1, program, 10));
                tree.AssertHolds($"titles/{title.FolderName}/base/{folder}romfs", Files(index + 1, program, 0));
                Assert.Contains($"{title.Spec.Id + (ulong)program:X16}, version {10 << 16}",
                    tree.Text($"titles/{title.FolderName}/{folder}exefs/main"));
            }
        }
    }

    [Fact]
    public void ProgramAndRomFsThatOnlyTheUpdateHas_NeedNoBase()
    {
        ImageTree tree = OpenTitles(new TitleSpec
        {
            Base = new(RomFs: null),
            Updates = [new(Samples.One("first")) { MorePrograms = [Samples.One("second")], DeltaFragments = 2 }],
        }.Build().Entries);
        Assert.Equal(("first", "second"), (tree.Text($"{Top}/romfs/file"), tree.Text($"{Top}/program1/romfs/file")));
        Assert.Equal(["control", "exefs"], tree.Names($"{Top}/base"));
    }

    [Fact]
    public void SeveralDlc_ShowTheNewestOfEach()
    {
        DlcSpec Dlc(int number, uint version) => new(Samples.One($"{number} v{version}")) { Number = number, Version = version };
        TitleSpec title = new() { Dlc = [Dlc(0x1A, 1), Dlc(2, 0) with { Ticket = TicketKind.Common }, Dlc(0x1A, 3), Dlc(0x1A, 2)] };
        ImageTree tree = OpenTitles(title.Build().Entries);
        Assert.Equal(["0100AAAABBBB1002", "0100AAAABBBB101A"], tree.Names($"{Top}/dlc"));
        Assert.Equal(["2 v0", "26 v3"], tree.Names($"{Top}/dlc").Select(id => tree.Text($"{Top}/dlc/{id}/romfs/file")));
        Assert.Null(tree.Resolve($"{Top}/base"));
    }

    [Fact]
    public void DlcAlone_StandsUnderItsApplicationsId() =>
        Assert.Equal("dlc", OpenTitles(s_built.Dlc[0].Entries).Text("[0100AAAABBBB0000]/dlc/0100AAAABBBB1001/romfs/file"));

    [Fact]
    public void UpdateWithoutItsBase_ShowsItsExeFsAndSuggestsWith()
    {
        BuiltTitle other = (s_game with { Id = 0x0100_1111_0000_0000 }).Build();
        ImageTree tree = Open(Samples.Package([.. other.Base.Entries, .. s_built.Updates[0].Entries]), View.Titles);

        Problem problem = Assert.Single(tree.Problems);
        Assert.Equal(FaultKind.MissingBase, problem.Kind);
        Assert.Matches("0100AAAABBBB0000.*--with", problem.ToString());
        Assert.Equal(["control", "exefs", "icon.jpg", "romfs", "title.json"], tree.Names(Top));
        Assert.EndsWith("version 65536.\n", tree.Text($"{Top}/exefs/main"));
        Assert.Throws<MissingBaseException>(() => tree.Names($"{Top}/romfs"));
    }

    [Fact]
    public void BaseWhoseProgramIsAbsent_CountsAsMissing()
    {
        ImageTree tree = Open(Samples.Package(s_built.Entries.Except([s_built.Base.Program])), View.Titles);
        Assert.Throws<MissingBaseException>(() => tree.Names($"{Top}/romfs"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void BaseUpdateAndDlcInThreeImages_PairWhicheverIsTheMainOne(int main)
    {
        string[] paths =
        [
            Save("base.xci", Samples.Card(s_built.Base.Entries)),
            Save("update.nsz", new NspSpec(s_built.Updates[0].Entries) { Compression = NczSpec.Solid }.Build()),
            Save("dlc.nsp", Samples.Package(s_built.Dlc[0].Entries)),
        ];
        string[] others = [.. paths.Except([paths[main]])];
        ImageTree tree = Open(Options(paths[main]) with { With = others });

        Assert.Empty(tree.Problems);
        Assert.Equal(others.Select(Path.GetFileName).Order(), tree.Names("with"));
        tree.AssertHolds($"titles/{Top}/romfs", s_updated);
        Assert.Equal("dlc", tree.Text($"titles/{Top}/dlc/0100AAAABBBB1001/romfs/file"));
    }

    [Fact]
    public void SameTitleInTwoImagesOfOneName_IsOneTitleAndTwoFolders()
    {
        BuiltImage package = Samples.Package(s_built.Entries);
        ImageTree tree = Open(Options(package) with { With = [Save("a/game.nsp", package), Save("b/game.nsp", package)] });
        Assert.Empty(tree.Problems);
        Assert.Equal(3, Assert.Single(tree.Describe().Titles).Releases.Count);
        Assert.Equal(["game%7E1.nsp", "game.nsp"], tree.Names("with"));
        tree.AssertHolds($"with/game%7E1.nsp/{s_built.Updates[0].Program.Name}/romfs", s_updated);
    }

    [Fact]
    public void BareNcas_PairByTheirHeaders()
    {
        BuiltTitle title = new TitleSpec
        {
            Base = new(Samples.Flat(1)) { MorePrograms = [Samples.Flat(2)] },
            Updates = [new(Samples.Flat(1)) { MorePrograms = [Samples.Flat(2).With("small", "Changed.")] }],
        }.Build();
        Save("title.keys", TestKeys.TitleKeysFile(title.Entries));
        string patch = Save("patch.nca", title.Updates[0].Get(CnmtRole.Program, 1).Data);
        string[] bases =
            [Save("first.nca", title.Base.Program.Data), Save("second.ncz", title.Base.Get(CnmtRole.Program, 1).ToImage(NczSpec.Block))];

        Open(Options(patch) with { With = bases }).AssertHolds("romfs", title.Spec.Updates[0].MorePrograms[0]);
        Open(Options(bases[1]) with { With = [patch] }).AssertHolds("with/patch.nca/romfs", title.Spec.Updates[0].MorePrograms[0]);
        Assert.Throws<MissingBaseException>(() => Open(Options(patch) with { With = [bases[0]] }).Names("romfs"));
    }

    [Fact]
    public void UpdateOverAnotherBaseOfTheSameId_ServesNoWrongByte()
    {
        BuiltTitle other = (s_game with { Base = new(Samples.Flat(5)) }).Build();
        ImageTree tree = Open(Samples.Package([.. other.Base.Entries, .. s_built.Updates[0].Entries]), View.Titles);
        Assert.Throws<DamagedDataException>(() => tree.Bytes($"{Top}/romfs/mixed"));
    }

    [Fact]
    public void UpdateWithoutItsTicket_IsNotReplacedByTheBase()
    {
        ImageTree tree = Open(Samples.Package(s_built.Entries.Where(entry => entry.Nca is not null)), View.Titles);
        Assert.Throws<KeyException>(() => tree.Names($"{Top}/romfs"));
        tree.AssertHolds($"{Top}/base/romfs", Samples.Flat());
    }

    [Fact]
    public void SystemUpdate_IsShownButIsNoTitle()
    {
        BuiltNca data = Samples.DataNca(SectionSpec.RomFs(Samples.One("font"))).Build();
        BuiltNca meta = new CnmtSpec(CnmtKind.SystemData, 0x0100_0000_0000_0811, [new(data, CnmtRole.Data)]).ToNca().Build();
        BuiltImage card = new CardSpec([new("update", [data, meta]), new("secure", s_built.Entries)]).Build();
        ImageTree tree = Open(card);
        tree.AssertShows(card);
        Assert.Equal([Top], tree.Names("titles"));
    }

    private ImageTree OpenTitles(IEnumerable<ImageEntry> entries)
    {
        ImageTree tree = Open(Samples.Card(entries), View.Titles);
        Assert.Empty(tree.Problems);
        return tree;
    }
}

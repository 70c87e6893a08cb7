using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Libraries;

public sealed class LibraryTests : LibraryTest
{
    [Fact]
    public void FilesAnywhere_MakeOneFolderForEachGame()
    {
        Samples.Card(Game.Base.Entries).Data.SaveParts(100_000, part => PathFor($"shelf/cards/game.xci/{part}"));
        Shelve("a/b/no extension", new NspSpec([.. Game.Updates[1].Entries.Where(entry => entry.Nca is not null)]).Build());
        ShelveLoose("tickets", Game.Updates[1].Entries.Where(entry => entry.Nca is null));
        ShelveLoose("loose", Game.Dlc[0].Entries);
        Shelve("other.nsp", Other(1).Base);
        Save("shelf/cover.jpg", MadeUp.Bytes(0x2000));
        Save("shelf/empty.txt", "");
        Directory.CreateSymbolicLink(PathFor("shelf/a/loop"), "..");
        File.CreateSymbolicLink(PathFor("shelf/again.nsp"), "other.nsp");
        File.CreateSymbolicLink(PathFor("shelf/dead"), "nowhere");

        ImageTree tree = OpenShelf();

        Assert.Equal([Other(1).FolderName, Top, "library.json"], tree.Names());
        Assert.Equal(("second", "base"), (tree.Text($"{Top}/romfs/file"), tree.Text($"{Top}/base/romfs/file")));
        Assert.Equal("dlc", tree.Text($"{Top}/dlc/0100AAAABBBB1001/romfs/file"));
        Assert.Equal(
            ["a/b/no extension NSP", "cards/game.xci XCI", "loose loose", "other.nsp NSP", "tickets loose"],
            tree.Json("library.json")["images"].AsArray().Select(image => $"{image["path"]} {image["format"]}"));
        Assert.Empty(tree.Findings);
        Assert.Empty(tree.Problems);
    }

    [Fact]
    public void SerialNumber_TellsLibrariesApartAndOutlastsTheirImages()
    {
        Shelve("one/game.nsp", Game.Base);
        Shelve("two/game.nsp", Game.Base);
        uint SerialOf(string folder) => Open(Options(PathFor($"shelf/{folder}"))).SerialNumber;
        uint first = SerialOf("one");

        Shelve("one/other.nsp", Other(1).Base);

        Assert.Equal(first, SerialOf("one/"));
        Assert.NotEqual(first, SerialOf("two"));
    }

    [Fact]
    public void LinkOutOfTheLibrary_IsFollowedOnce()
    {
        Save("elsewhere/game.nsp", Samples.Package(Game.Base.Entries));
        Directory.CreateSymbolicLink(PathFor("shelf/one"), PathFor("elsewhere"));
        Directory.CreateSymbolicLink(PathFor("shelf/two"), PathFor("elsewhere"));
        Directory.CreateSymbolicLink(PathFor("elsewhere/back"), Shelf);

        Assert.Equal(["one/game.nsp"], OpenShelf().DescribeLibrary().Images.Select(image => image.Path));
    }

    [Fact]
    public void OtherViews_MirrorTheFolder()
    {
        BuiltImage card = Samples.Card(Game.Base.Entries);
        Shelve("cards/game.xci", card);
        Shelve("update.nsp", Game.Updates[0]);
        string program = Game.Updates[0].Program.Name;

        Assert.Equal(["cards", "update.nsp"], OpenShelf(View.Card).Names());
        Assert.Equal("first", OpenShelf(View.Card).Text($"update.nsp/{program}/romfs/file"));
        Assert.Equal(card.ToArray()[..0x200], OpenShelf(View.Sections).Bytes("cards/game.xci/header.bin"));
        File.Delete(KeysPath);
        Assert.Equal(Game.Updates[0].Program.Data.ToArray(), OpenShelf(View.Raw).Bytes($"update.nsp/{program}"));
    }

    [Fact]
    public void NamesOnDisk_FollowThePlatformsRules()
    {
        Shelve("a:b/Game.nsp", Game.Base);
        Shelve("a:b/game.nsp", Game.Dlc[0]);

        Assert.Equal(
            ["Game.nsp", "game%7E1.nsp"],
            Open(ShelfOptions with { View = View.Card, NameStyle = NameStyle.Windows }).Names("a%3Ab"));
    }

    [Fact]
    public void EachKindOfFinding_NamesItsPaths()
    {
        Shelve("a.xcz", (CardSpec.Of(Game.Base.Entries) with { Compression = NczSpec.Solid }).Build());
        Shelve("b.xci", Samples.Card(Game.Base.Entries));
        Shelve("old.nsp", Game.Updates[0]);
        Shelve("new.nsp", Game.Updates[1]);
        Shelve("sealed.nsp", Samples.Package(Other(3).Entries.Where(entry => entry.Nca is not null)));
        Shelve("orphan.nsp", Other(1).Updates[0]);
        Save("shelf/copying.xci", Samples.Card(Other(2).Base.Entries).Data.Slice(0, 0x8000));
        Save("shelf/gap.xc0", "first");
        Save("shelf/gap.xc2", "third");

        Assert.Equal(
            [
                "MissingBase orphan.nsp", "Duplicate a.xcz b.xci", "Superseded old.nsp", "Unreadable copying.xci", "Unreadable gap.xc0",
                "Locked sealed.nsp",
            ],
            OpenShelf().Findings.Select(finding => $"{finding.Kind} {string.Join(' ', finding.Paths)}"));
    }

    [Fact]
    public void OfSeveralCopies_TheWholeAndQuickestIsServed()
    {
        BuiltImage card = Samples.Card(Game.Base.Meta, Game.Base.Control, Game.Base.Program);
        Save("shelf/a.xci", card.Data.Slice(0, card.OffsetOf(Game.Base.Program) + 0x8000));
        Shelve("b.nsz", new NspSpec(Game.Base.Entries) { Compression = NczSpec.Solid }.Build());
        Shelve("c.nsz", new NspSpec(Game.Base.Entries) { Compression = NczSpec.Block }.Build());
        string Served() => OpenShelf().DescribeLibrary().Titles.Single().Releases[0].Contents[0].Path.Split('/')[0];

        Assert.Equal("c.nsz", Served());
        Shelve("d.xci", card);
        Assert.Equal("d.xci", Served());
    }

    [Fact]
    public void WithFolder_TakesOnlyWhatBelongsToTheGame()
    {
        string main = Shelve("game.xci", Samples.Card(Game.Base.Entries));
        Shelve("bundle.nsp", Samples.Package([.. Game.Updates[0].Entries.Where(entry => entry.Nca is not null), .. Other(1).Base.Entries]));
        ShelveLoose("tickets", Game.Updates[0].Entries.Where(entry => entry.Nca is null));
        Shelve("other.nsp", Other(2).Base);

        ImageTree tree = Open(Options(main) with { With = [Shelf] });

        Assert.Equal([Top], tree.Names("titles"));
        Assert.Equal([Game.Updates[0].Program.Rights.Ticket.Name, "bundle.nsp"], tree.Names("with"));
        Assert.Equal("first", tree.Text($"titles/{Top}/romfs/file"));
        Assert.Empty(tree.Problems);
    }

    [Fact]
    public void FolderOfOneSplitDumpAndMore_IsThatDumpWithAWarningUnlessALibraryIsForced()
    {
        Samples.Card(Game.Base.Entries).Data.SaveParts(200_000, part => PathFor($"shelf/game.xc{part}"));
        Assert.Empty(OpenShelf().Problems);
        Shelve("more/other.nsp", Other(1).Base);

        ImageTree split = OpenShelf();

        Assert.Contains("secure", split.Names());
        Assert.Contains("--library", Assert.Single(split.Problems).Remedy);
        Assert.Equal([Other(1).FolderName, Top, "library.json"], Open(ShelfOptions with { ForcesLibrary = true }).Names());
    }

    [Fact]
    public void WithFolder_TellsOfWhatItMayHaveMissed()
    {
        ImageOptions options = Options(Samples.Card(Game.Base.Entries)) with { With = [Shelf] };
        Save("shelf/update.nsp", Samples.Package(Game.Updates[0].Entries).Data.Slice(0, 1500));
        Assert.Contains("update.nsp cannot be read", Assert.Single(Open(options).Notes));

        Samples.Card(Other(1).Base.Entries).Data.SaveParts(200_000, part => PathFor($"shelf/other.xc{part}"));
        Assert.Contains("--library", Assert.Single(Open(options).Problems).Remedy);
    }

    [Fact]
    public void NamesThatOnlyLookLikePartsOrImages_MisleadNothing()
    {
        Shelve("game.xci", Samples.Card(Game.Base.Entries));
        Shelve("Game v1.20", Game.Updates[1]);
        Array.ForEach(["._game.xci", "2024", "lost+found/x.nsp"], name => Save($"shelf/{name}", MadeUp.Bytes(0x1000)));
        File.CreateSymbolicLink(PathFor("shelf/loop"), "loop");

        ImageTree tree = OpenShelf();

        Assert.Equal("second", tree.Text($"{Top}/romfs/file"));
        Assert.Empty(tree.Findings);
    }

    [Fact]
    public void WhatIsNamedAsAnImageAndIsNone_IsUnreadable()
    {
        Shelve("game.xci", Samples.Card(Game.Base.Entries));
        Array.ForEach(["a.nsp.00", "a.nsp.01", "b.nsp/00", "b.nsp/.DS_Store", "c.xc1"], name => Save($"shelf/{name}", new byte[0x1000]));
        File.CreateSymbolicLink(PathFor("shelf/d.nsp"), "unplugged/d.nsp");
        Save("shelf/e.nca", MadeUp.Bytes(0x8000));

        Assert.Equal(
            ["a.nsp.00", "b.nsp/00", "c.xc1", "d.nsp", "e.nca"],
            OpenShelf().Findings.Where(finding => finding.Kind == FindingKind.Unreadable).Select(finding => finding.Paths[0]));
    }

    [Fact]
    public void FolderOfPartsWithAnImageBelow_ShowsBoth()
    {
        Samples.Card(Game.Base.Entries).Data.SaveParts(400_000, part => PathFor($"shelf/g/{part:00}"));
        Shelve("g/updates/first.nsp", Game.Updates[0]);
        Assert.Equal(["00", "updates"], OpenShelf(View.Card).Names("g"));
    }

    [Fact]
    public void Findings_InviteNoDeletionOfWhatIsNeeded()
    {
        Shelve("a.nsp", Game.Base);
        Shelve("b.nsp", new TitleSpec().Build().Base);
        Shelve("first.nsp", Game.Updates[0]);
        Shelve("second.nsp", Samples.Package(Game.Updates[1].Entries.Except([Game.Updates[1].Program])));

        Assert.EndsWith("in different builds", Assert.Single(OpenShelf().Findings).Cause);
    }

    [Theory]
    [InlineData(0x200)]
    [InlineData(0x500)]
    public void UpdateWithADamagedNcaOrSectionHeader_SupersedesNothing(int offsetInProgram)
    {
        BuiltImage second = Samples.Package(Game.Updates[1].Entries);
        Shelve("base.nsp", Game.Base);
        Shelve("first.nsp", Game.Updates[0]);
        Save("shelf/second.nsp", second.Damaged(second.OffsetOf(Game.Updates[1].Program) + offsetInProgram));

        Assert.Empty(OpenShelf().Findings);
    }

    [Fact]
    public void FolderOfASplitNcaWithoutKeys_IsAFaultOfTheKeys()
    {
        Game.Base.Program.Data.SaveParts(100_000, part => PathFor($"shelf/{part:00}"));
        File.Delete(KeysPath);
        Assert.Throws<KeyException>(() => OpenShelf());
    }

    [Fact]
    public void FolderWithNoImage_IsRefused()
    {
        Save("shelf/game.tik", Game.Updates[0].Program.Rights.Ticket.Data);
        Save("shelf/notes.txt", "Nothing here.");
        Assert.Contains("no image in it", Assert.Throws<NotAnImageException>(() => OpenShelf()).Cause);
    }

    [Fact]
    public void FolderPastTheDepthLimit_IsRefused()
    {
        Shelve($"{string.Concat(Enumerable.Repeat("d/", Limits.LibraryDepth))}game.nsp", Game.Base);
        Assert.Contains(Top, OpenShelf().Names());
        Save($"shelf/{string.Concat(Enumerable.Repeat("d/", Limits.LibraryDepth + 1))}deeper", "");
        Assert.Contains("past the limit", Assert.Throws<NotAnImageException>(() => OpenShelf()).Cause);
    }

    [Fact]
    public void SkippedFolder_IsNotScanned()
    {
        Shelve("game.nsp", Game.Base);
        Shelve("mnt/other.nsp", Other(1).Base);
        Directory.CreateSymbolicLink(PathFor("link"), Shelf);
        Directory.CreateSymbolicLink(PathFor("shelf/shortcut"), "mnt");

        Assert.Equal([Top, "library.json"], Open(Options(PathFor("link")) with { Skipped = [PathFor("shelf/mnt")] }).Names());
    }

    [Theory]
    [InlineData(View.Titles, Top)]
    [InlineData(View.Card, "m.xci")]
    public void NodesOfAGame_StayWhenOthersComeAndGo(View view, string folder)
    {
        Shelve("m.xci", Samples.Card(Game.Entries));
        string first = Shelve("a.nsp", Other(1).Base);
        (string, Node)[] Nodes(ImageTree tree) => [.. tree.Walk(folder).Append(("", tree.At(folder)))];
        (string Path, Node Node)[] before = Nodes(OpenShelf(view));

        File.Delete(first);
        Enumerable.Range(2, 5).ToList().ForEach(number => Shelve($"{number}.nsp", Other(number).Base));

        Assert.Equal(before, Nodes(OpenShelf(view)));
        ImageTree byId = OpenShelf(view);
        Assert.All(before, at => Assert.Equal(at.Node, byId.Get(at.Node.Id)));
    }

    [Fact]
    public void ImageThatIsDeletedOrReplaced_CostsOnlyItselfUntilItIsBack()
    {
        string path = Shelve("other.nsp", Other(1).Base);
        Shelve("game.nsp", Game.Base);
        OpenShelf();
        ImageTree tree = OpenShelf();
        string file = $"{Other(1).FolderName}/romfs/file";

        File.Delete(path);
        Assert.True(Assert.Throws<DamagedDataException>(() => tree.Text(file)).IsPassing);
        Assert.Contains("title.json", tree.Names(Other(1).FolderName));
        Shelve("other.nsp", Other(2).Base);
        Assert.Contains("has changed", Assert.Throws<DamagedDataException>(() => tree.Text(file)).Cause);
        Assert.Equal("base", tree.Text($"{Top}/romfs/file"));

        Shelve("other.nsp", Other(1).Base);
        Assert.Equal("other 1", tree.Text(file));
    }

    [Fact]
    public void WalkOfManyGames_KeepsFewImagesInMemory()
    {
        const int Games = 150;
        Enumerable.Range(1, Games).ToList().ForEach(number => Shelve(
            $"{number}.nsp", new TitleSpec { Id = 0x0100_0000_0000_0000 + ((ulong)number << 16) }.Build().Base));
        ImageTree tree = OpenShelf();

        Assert.Equal(
            Games,
            tree.Walk().Count(at => at.Path.EndsWith("hello.txt", StringComparison.Ordinal) && tree.Bytes(at.Node).Length > 0));

        GC.Collect();
        Assert.InRange(tree.Library.Images.Count(image => image.IfOpen is not null), 1, Games * 2 / 3);
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Titles;

public sealed class GameVersionTests : LibraryTest
{
    [Theory]
    [InlineData("base", "base", "1.0.0")]
    [InlineData("1.0.0", "base", "1.0.0")]
    [InlineData("v0", "base", "1.0.0")]
    [InlineData("1.1.0", "first", "1.1.0")]
    [InlineData("v65536", "first", "1.1.0")]
    [InlineData("131072", "second", "1.2.0")]
    public void ChosenVersion_IsShownWithAllDlc(string version, string text, string display)
    {
        ImageTree tree = OpenAt(version, Game.Entries);

        Assert.Equal(text, tree.Text($"{Top}/romfs/file"));
        Assert.Equal(display, (string)tree.Json($"{Top}/title.json")["displayVersion"]);
        Assert.Equal(text != "base", tree.Names(Top).Contains("base"));
        Assert.Contains("dlc", tree.Names(Top));
    }

    [Fact]
    public void VersionThatIsNotOnHand_IsRefusedWithTheList() => Assert.Equal(
        "Test Title has 1.0.0 (base), 1.1.0 (v65536), 1.2.0 (v131072).",
        Assert.Throws<VersionException>(() => OpenAt("9.9", Game.Entries)).Remedy);

    [Fact]
    public void DisplayVersionOfTwoUpdates_IsAmbiguous()
    {
        ReleaseSpec Update(string text) => new(Samples.One(text)) { Nacp = new([new("Test Title")]) { DisplayVersion = "2.0" } };
        BuiltTitle title = new TitleSpec { Updates = [Update("one"), Update("two")] }.Build();

        Assert.Contains("ambiguous", Assert.Throws<VersionException>(() => OpenAt("2.0", title.Entries)).Cause);
        Assert.Equal("one", OpenAt("v65536", title.Entries).Text($"{Top}/romfs/file"));
    }

    [Fact]
    public void GameThatLacksTheVersion_IsLeftOutUnlessItHasNoUpdate()
    {
        ImageTree tree = OpenAt("1.2.0", [.. Game.Entries, .. Other(1).Entries, .. Other(2).Base.Entries]);

        Assert.Equal([Other(2).FolderName, Top], tree.Names());
        Assert.Contains("Other 1", Assert.Single(tree.Problems).Cause);
    }

    [Fact]
    public void BuildIds_AreReadWithTheFileAndNotForItsSize()
    {
        string[] ids = [new('a', 64), new string('b', 40) + new string('0', 24)];
        FileSet exeFs = new() { { "main", NsoWriter.Write(ids[0]) }, { "sdk", NsoWriter.Write(ids[1]) } };
        Shelve(
            "game.nsp",
            new TitleSpec { Base = new(Samples.One("a")) { ExeFs = exeFs, MorePrograms = [Samples.One("b")] } }.Build().Base);
        OpenShelf();
        ImageTree tree = OpenShelf();

        Assert.NotEqual(0, tree.At($"{Top}/title.json").Size);
        Assert.Null(tree.Json("library.json")["titles"][0]["releases"][0]["modules"]);
        Assert.Null(tree.Library.Images[0].IfOpen);
        Assert.Equal(
            [$"main 0 {ids[0]}", $"sdk 0 {ids[1]}", $"main 1 {ids[0]}", $"sdk 1 {ids[1]}"],
            tree.Json($"{Top}/title.json")["releases"][0]["modules"].AsArray()
                .Select(at => $"{at["name"]} {at["program"]} {at["buildId"]}"));
    }

    [Fact]
    public void KeyThatBringsBuildIds_ChangesTheTimeOfTheirFile()
    {
        long TimeWith(IEnumerable<ImageEntry> entries) => OpenAt("base", entries).At($"{Top}/title.json").Time;
        Assert.NotEqual(TimeWith(Game.Entries.Where(entry => entry.Nca is not null)), TimeWith(Game.Entries));
    }

    [Fact]
    public void ViewThatShowsNoTitles_StillRefusesAVersionThatIsNotOnHand() => Assert.Throws<VersionException>(
        () => Open(Options(Samples.Package(Game.Entries)) with { View = View.Raw, GameVersion = "9.9" }));

    [Theory]
    [InlineData(13)]
    [InlineData(20)]
    public void ManyModules_FitInTheFile(int count)
    {
        FileSet exeFs = [];
        Enumerable.Range(0, count).ToList().ForEach(number => exeFs.Add($"subsdk{number}", NsoWriter.Write($"{number:x64}")));
        ImageTree tree = OpenAt("base", new TitleSpec { Base = new(Samples.One("a")) { ExeFs = exeFs } }.Build().Entries);

        Assert.Equal(count, tree.Json($"{Top}/title.json")["releases"][0]["modules"].AsArray().Count);
    }

    private ImageTree OpenAt(string version, IEnumerable<ImageEntry> entries) =>
        Open(Options(Samples.Package(entries)) with { View = View.Titles, GameVersion = version });
}

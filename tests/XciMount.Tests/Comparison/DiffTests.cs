using XciMount.CardWriter;
using XciMount.Comparison;
using XciMount.Faults;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Comparison;

public sealed class DiffTests : LibraryTest
{
    private const string RomFs = $"{Top}/romfs/";

    private static readonly string[] s_versions = ["base", "1.1.0", "1.2.0"];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void BetweenAnyTwoVersions_DiffEqualsAComparisonOfBytesAndNoChangedFileKeepsSizeAndTime(int seed)
    {
        BuiltTitle title = RandomTitle.Make(seed).Build();
        ImageOptions options = Options(Samples.Card(title.Entries)) with { View = View.Titles };
        ImageTree[] trees = [.. s_versions.Select(version => Open(options with { GameVersion = version }))];
        Dictionary<string, byte[]>[] contents =
            [.. title.Spec.Updates.Prepend(title.Spec.Base).Select(release => release.RomFs.ToDictionary())];
        foreach ((int from, int to) in Enumerable.Range(0, 9).Select(pair => (pair / 3, pair % 3)))
        {
            bool IsUnstored(string path) => from != to && (from == 0 || to == 0) && title.Base.RomFs.UnreadableFiles.Contains(path);
            string Status(string path) => !contents[from].TryGetValue(path, out byte[] before) ? "A"
                : !contents[to].TryGetValue(path, out byte[] after) ? "D"
                : before.AsSpan().SequenceEqual(after) && !IsUnstored(path) ? null
                : "M";
            string[] changed =
                [.. contents[from].Keys.Union(contents[to].Keys).Where(path => Status(path) is not null).Order(StringComparer.Ordinal)];

            Assert.Equal(
                changed.Select(path => $"{Status(path)} {RomFs}{path}"),
                Diff(s_versions[from], trees[to]).Where(line => line.Contains(RomFs)));
            Assert.All(
                changed.Where(path => Status(path) == "M"),
                path => Assert.NotEqual(trees[from].At(RomFs + path).Time, trees[to].At(RomFs + path).Time));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FewChangesInManyFiles_CostATenthOfTheGame(bool isCompressed)
    {
        FileSet files = [];
        Enumerable.Range(0, 200).ToList().ForEach(number => files.Add($"{number:D3}", MadeUp.Compressible(0x10000, number)));
        FileSet updated = files.With("100", MadeUp.Compressible(0x10000, 1000));
        CompressionSpec compression = isCompressed ? new() : null;
        BuiltTitle title = new TitleSpec
        {
            Base = new(files) { Compression = compression },
            Updates = [new(updated) { Compression = compression }],
        }.Build();
        ImageTree tree = Open(Samples.Card(title.Entries), View.Titles);
        WorkProgress progress = new();

        Assert.Equal(
            $"{RomFs}100",
            Assert.Single(VersionDiff.Since(null, tree, progress, default).Changes, change => change.Path.Contains(RomFs)).Path);
        Assert.InRange(progress.TotalBytes, 0x10000, 20 * 0x10000);
    }

    [Fact]
    public void FileThatBecomesAFolder_IsDeletedAndItsFilesAreAdded()
    {
        FileSet updated = new() { { "file/inner", "a" }, { "ｚ", "b" }, { "😀", "c" } };
        TitleSpec title = new() { Base = new(Samples.One("a")), Updates = [new(updated)], Dlc = [new(Samples.One("dlc"))] };

        Assert.Equal(
            [$"M {Top}/exefs/main", $"D {RomFs}file", $"A {RomFs}file/inner", $"A {RomFs}ｚ", $"A {RomFs}😀"],
            Diff(null, Open(Samples.Card(title.Build().Entries), View.Titles)).Where(line => !line.Contains("/control/")));
    }

    [Fact]
    public void SparseBaseThatStoresNothing_MakesEveryFileModified()
    {
        TitleSpec title = new() { Base = new(Samples.One("a")) { Sparse = new() { Empty = true } }, Updates = [new(Samples.One("a"))] };
        Assert.Contains($"M {RomFs}file", Diff(null, Open(Samples.Card(title.Build().Entries), View.Titles)));
    }

    [Fact]
    public void Library_ComparesTheGamesThatHaveBothVersionsAndTellsOfTheRest()
    {
        Shelve("game.nsp", Samples.Package(Game.Entries));
        Shelve("orphan.nsp", Other(1).Updates[0]);
        Shelve("hollow.nsp", Samples.Package(Other(2).Entries.Where(entry => entry.Name != Other(2).Updates[0].Program.Name)));

        DiffResult result = VersionDiff.Since(null, OpenShelf(), new WorkProgress(), default);

        Assert.Contains(result.Changes, change => change.Path == $"{RomFs}file");
        Assert.Equal([Other(1).FolderName], result.Skipped);
        Assert.Equal(FaultKind.Absent, Assert.Single(result.Unreadable).Kind);
    }

    [Fact]
    public void AbsentControlNca_IsUnknownAndNotDeleted()
    {
        ImageTree tree = Open(Samples.Package(Game.Entries.Except([Game.Updates[1].Control])), View.Titles);

        DiffResult result = VersionDiff.Since(null, tree, new WorkProgress(), default);

        Assert.Equal([$"{Top}/control"], Assert.Single(result.Unreadable).Paths);
        Assert.DoesNotContain(result.Changes, change => change.Path.Contains("/control/"));
    }

    private static string[] Diff(string from, ImageTree tree)
    {
        DiffResult result = VersionDiff.Since(from, tree, new WorkProgress(), default);
        Assert.Empty(result.Unreadable);
        return [.. result.Changes.Select(change => $"{change.Status} {change.Path}")];
    }
}

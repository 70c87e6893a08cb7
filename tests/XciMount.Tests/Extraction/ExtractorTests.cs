using System.Text;
using XciMount.CardWriter;
using XciMount.Extraction;
using XciMount.Faults;
using XciMount.Tree;

namespace XciMount.Tests.Extraction;

public sealed class ExtractorTests : ExtractorTestBase
{
    [Fact]
    public void WholeTree_IsWrittenWithEmptyFoldersAndTheTreesTimes()
    {
        ExtractResult result = Extract([]);

        AssertHolds(Files);
        Assert.True(Directory.Exists(At("out/romfs/hollow")));
        Assert.Equal(FilesIn("out").Length, result.FilesWritten);
        Assert.Equal((result.BytesWritten, result.BytesWritten), (Progress.TotalBytes, Progress.DoneBytes));
        using ImageTree tree = ImageTree.Open(Options);
        Assert.All(["romfs/dir", "romfs/dir/c.txt"], path =>
            Assert.Equal(DateTime.UnixEpoch.AddSeconds(tree.Resolve(path).Value.Time), File.GetLastWriteTimeUtc(At($"out/{path}"))));
    }

    [Fact]
    public void ManySmallFilesAndSizesAroundAChunk_AreAllWhole()
    {
        FileSet files = [];
        const int Chunk = PartFile.ChunkSize;
        foreach (int size in Enumerable.Range(0, 700).Concat([Chunk - 1, Chunk, Chunk + 1, 2 * Chunk, 21 * Chunk + 7]))
        {
            files.Add($"{size % 7}/{size}", MadeUp.Bytes(size, size));
        }

        Use(files);
        Extract();

        AssertHolds(files);
    }

    [Theory]
    [InlineData("romfs/a.txt", "a.txt")]
    [InlineData("/romfs//./dir/", "dir/c.txt dir/sub/d.txt")]
    [InlineData("romfs/*.txt", "a.txt")]
    [InlineData("*/?.*", "a.txt b.bin")]
    [InlineData("romfs/*/*.txt", "dir/c.txt")]
    [InlineData("**/*.txt", "a.txt dir/c.txt dir/sub/d.txt")]
    [InlineData("**/**/sub/**", "dir/sub/d.txt")]
    [InlineData("romfs/[x]/*", "[x]/e.bin")]
    [InlineData("romfs/dir/c.txt romfs/dir romfs/d*", "dir/c.txt dir/sub/d.txt")]
    public void PathsAndGlobs_SelectEachFileOnce(string patterns, string expected)
    {
        ExtractResult result = Extract(patterns.Split(' '));

        Assert.Equal(expected.Split(' '), FilesIn());
        Assert.Equal(FilesIn().Length, result.FilesWritten);
        Assert.Empty(result.Unwritten);
    }

    [Theory]
    [InlineData("", "a.txt dir/sub/d.txt")]
    [InlineData("romfs/dir", "dir/sub/d.txt")]
    [InlineData("romfs/*.txt", "a.txt")]
    public void ListOfFiles_NarrowsWhatThePatternsMatch(string pattern, string expected)
    {
        OnlyFiles = ["romfs/a.txt", "romfs/dir/sub/d.txt"];

        Assert.Equal(expected.Split(' ').Length, Extract([pattern]).FilesWritten);
        Assert.Equal(expected.Split(' '), FilesIn());
        Assert.False(Path.Exists(At("out/romfs/hollow")));
    }

    [Theory]
    [InlineData("romfs/nothing")]
    [InlineData("romfs/A.TXT")]
    [InlineData("romfs/a.txt/*")]
    [InlineData("*.txt")]
    [InlineData("../*")]
    public void PatternThatMatchesNothing_FailsBeforeAnythingIsWritten(string pattern)
    {
        Assert.Contains(pattern, Assert.Throws<ExtractException>(() => Extract(["romfs", pattern])).Message);
        Assert.False(Path.Exists(At("out")));
    }

    [Fact]
    public void TitleLinks_StayLinksInTheWholeTreeAndAreCopiedInAPart()
    {
        BuiltTitle title = new TitleSpec { Base = new(Files) }.Build();
        CardSpec.Of(title.Entries).Build().Save(Options.Path);
        string romFs = $"out/titles/{title.FolderName}/romfs";

        Extract(["titles/*/romfs"]);
        Assert.Null(new FileInfo(At(romFs)).LinkTarget);
        AssertHolds(Files, romFs);

        Directory.Delete(At("out"), recursive: true);
        Extract([]);
        Assert.Equal($"../../secure/{title.Base.Program.Name}/romfs", new FileInfo(At(romFs)).LinkTarget);
        AssertHolds(Files, romFs);
        Assert.Empty(Extract([]).Unwritten);
    }

    [Theory]
    [InlineData(100_000)]
    [InlineData(6_000_000)]
    public void DamagedFile_IsListedAndLeavesNothingWhileTheRestIsWritten(int size)
    {
        Damage(Use(Files.With("bad.bin", MadeUp.Bytes(size))), "bad.bin", size / 2);

        ExtractResult result = Extract();

        Assert.Equal(["romfs/bad.bin"], PathsOf(result.Unreadable));
        Assert.Equal(FaultKind.Damaged, result.Unreadable[0].Kind);
        AssertHolds(Files);
        Assert.Equal(Progress.TotalBytes, Progress.DoneBytes);
    }

    [Fact]
    public void SalvagedFile_IsNotTakenForDoneByALaterRun()
    {
        Damage(Use(Files), "b.bin", 50_000);
        Options = Options with { Verify = false };
        Assert.Empty(Extract().Unreadable);
        Assert.Equal(0, Extract().FilesWritten);

        Options = Options with { Verify = true };
        Assert.Equal(["romfs/b.bin"], PathsOf(Extract().Unreadable));

        Use(Files);
        Assert.Equal(["romfs/b.bin"], PathsOf(Extract().Unwritten));
        Assert.Equal(1, Extract(force: true).FilesWritten);
        AssertHolds(Files);
    }

    [Theory]
    [InlineData("romfs")]
    [InlineData("**/*.txt")]
    public void LockedFolder_IsListedAndDoesNotPassForAnEmptyOne(string pattern)
    {
        File.WriteAllText(Options.KeysPath, TestKeys.Default.KeyFile(omit: name => name != "header_key"));

        Problem problem = Assert.Single(Extract([pattern]).Unreadable);

        Assert.Equal((FaultKind.Key, "romfs"), (problem.Kind, Assert.Single(problem.Paths)));
        Assert.False(Path.Exists(At("out/romfs")));
    }

    [Fact]
    public void Cancelled_ThrowsAndWritesNoFile()
    {
        Assert.Throws<OperationCanceledException>(() => Extract(["romfs/b.bin"], cancellation: new CancellationToken(canceled: true)));
        Assert.Empty(FilesIn("out"));
    }

    [Fact]
    public void HostileNames_AllLandInsideTheDestination()
    {
        string[] names = ["..", ".", "", "../../../escaped", At("absolute"), "a\\..\\b", "twin", "twin", "line\nbreak", new('n', 300)];
        byte[][] raw = [.. names.Select(Encoding.UTF8.GetBytes), [0xFF, 0xFE], [(byte)'a', 0, (byte)'b']];
        FileSet files = [];
        foreach ((int index, byte[] name) in raw.Index())
        {
            files.AddRaw(name, [(byte)index]).AddRawFolder(name, new() { { "inner", [(byte)(index + raw.Length)] } });
        }

        Use(files);
        ExtractResult result = Extract();

        Assert.Empty(result.Unwritten.Concat(result.Unreadable));
        Assert.Equal(
            Enumerable.Range(0, 2 * raw.Length), FilesIn().Select(path => (int)File.ReadAllBytes(At($"out/romfs/{path}"))[0]).Order());
        Assert.Equal(["image", "prod.keys"], FilesIn("").Where(path => !path.StartsWith("out/romfs/", StringComparison.Ordinal)));
    }

    [Fact]
    public void DeepTree_IsWrittenAndCanBeGlobbed()
    {
        FileSet files = new() { { string.Concat(Enumerable.Repeat("d/", 500)) + "leaf", "deep" } };
        Use(files);

        Assert.Equal(1, Extract(["**/**/leaf"]).FilesWritten);
        Assert.Equal(1, Extract().FilesSkipped);
        AssertHolds(files);
    }

    [Fact]
    public void PathTooLongForTheSystem_IsListedWhileTheRestIsWritten()
    {
        Use(Files.With(string.Concat(Enumerable.Repeat(new string('d', 250) + "/", 20)) + "leaf", "too deep"));

        Assert.Contains("too long", Assert.Single(Extract().Unwritten).Cause);
        AssertHolds(Files);
    }
}

using XciMount.CardWriter;
using XciMount.Extraction;

namespace XciMount.Tests.Extraction;

/// <summary>What becomes of that which is already in the destination.</summary>
public sealed class DestinationTests : ExtractorTestBase
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SecondRun_WritesOnlyWhatIsMissing(bool force)
    {
        Extract();
        File.Delete(At("out/romfs/dir/c.txt"));
        File.SetLastWriteTimeUtc(At("out/romfs/b.bin"), DateTime.UtcNow);

        ExtractResult result = Extract(force: force);

        Assert.Equal((1, Files.Count() - 1), (result.FilesWritten, result.FilesSkipped));
        Assert.Empty(result.Unwritten);
        Assert.Equal(Progress.TotalBytes, Progress.DoneBytes);
        AssertHolds(Files);
    }

    [Theory]
    [InlineData("mine!")]
    [InlineData("of another size")]
    public void FileThatDiffers_IsOverwrittenOnlyWithForce(string content)
    {
        Extract();
        File.WriteAllText(At("out/romfs/a.txt"), content);

        ExtractResult refused = Extract();

        Assert.Equal(["romfs/a.txt"], PathsOf(refused.Unwritten));
        Assert.Contains("--force", refused.Unwritten[0].Remedy);
        AssertHolds(Files.With("a.txt", content));
        Assert.Equal(1, Extract(force: true).FilesWritten);
        AssertHolds(Files);
    }

    [Fact]
    public void Force_FindsAChangeThatKeptSizeAndTime()
    {
        Extract();
        DateTime time = File.GetLastWriteTimeUtc(At("out/romfs/a.txt"));
        File.WriteAllText(At("out/romfs/a.txt"), "ALPHA");
        File.SetLastWriteTimeUtc(At("out/romfs/a.txt"), time);

        Extract(force: true);

        AssertHolds(Files);
    }

    [Fact]
    public void ForceWithADamagedImage_KeepsTheOldFile()
    {
        Extract();
        Damage(Use(Files.With("b.bin", MadeUp.Bytes(120_000))), "b.bin", 60_000);

        Assert.Equal(["romfs/b.bin"], PathsOf(Extract(force: true).Unreadable));
        AssertHolds(Files);
    }

    [Theory]
    [InlineData("romfs", "outside", "romfs")]
    [InlineData("romfs/dir", "outside", "romfs")]
    [InlineData("romfs/dir", "outside", "romfs/dir/sub/d.txt")]
    [InlineData("romfs/dir", "outside/absent", "romfs")]
    [InlineData("romfs/a.txt", "outside", "romfs")]
    [InlineData("romfs/a.txt", "outside/victim", "romfs")]
    [InlineData("romfs/a.txt", "outside/absent", "romfs")]
    public void LinkInTheWay_IsNeverFollowed(string link, string target, string pattern)
    {
        Directory.CreateDirectory(At("outside"));
        File.WriteAllText(At("outside/victim"), "alpha");
        Directory.CreateDirectory(Path.GetDirectoryName(At($"out/{link}")));
        File.CreateSymbolicLink(At($"out/{link}"), At(target));

        Assert.Single(Extract([pattern]).Unwritten);
        Assert.Equal(At(target), new FileInfo(At($"out/{link}")).LinkTarget);
        Assert.Empty(Extract([pattern], force: true).Unwritten);

        Assert.Null(new FileInfo(At($"out/{link}")).LinkTarget);
        Assert.Equal([At("outside/victim")], Directory.GetFileSystemEntries(At("outside")));
        Assert.Equal("alpha", File.ReadAllText(At("outside/victim")));
        AssertHolds(Files.Where(file => $"romfs/{file.Key}".StartsWith(pattern, StringComparison.Ordinal)));
    }

    [Fact]
    public void DestinationThatIsItselfALink_IsFollowed()
    {
        File.CreateSymbolicLink(At("out"), Directory.CreateDirectory(At("real")).FullName);

        Extract();

        AssertHolds(Files, "real/romfs");
    }

    [Fact]
    public void DestinationThatIsAFile_IsRefused()
    {
        File.WriteAllText(At("out"), "mine");

        Assert.Contains("it is a file", Assert.Throws<ExtractException>(() => Extract(force: true)).Message);
    }

    [Fact]
    public void FolderInAFilesPlace_SurvivesEvenForce()
    {
        Directory.CreateDirectory(At("out/romfs/a.txt"));
        File.WriteAllText(At("out/romfs/a.txt/mine"), "mine");

        Assert.Equal(["romfs/a.txt"], PathsOf(Extract(force: true).Unwritten));
        AssertHolds(Files.Without("a.txt").With("a.txt/mine", "mine"));
    }

    [Fact]
    public void FileInAFoldersPlace_GoesOnlyWithForce()
    {
        Directory.CreateDirectory(At("out/romfs"));
        File.WriteAllText(At("out/romfs/dir"), "mine");

        Assert.Equal(["romfs/dir"], PathsOf(Extract().Unwritten));
        Assert.Equal("mine", File.ReadAllText(At("out/romfs/dir")));
        Extract(force: true);
        AssertHolds(Files);
    }

    [Fact]
    public void PartsOfAKilledRun_GoWhileLookalikesStay()
    {
        FileSet files = Files.With(".xcimount-0123456789ab-1.part", "from the image");
        Use(files);
        Extract();
        File.WriteAllText(At("out/romfs/.xcimount-0123456789ab-2.part"), "left over");
        File.WriteAllText(At("out/romfs/mine.part"), "mine");

        Assert.Equal(0, Extract().FilesWritten);
        AssertHolds(files.With("mine.part", "mine"));
    }
}

namespace XciMount.EndToEnd.Commands;

public sealed class ExtractCommandTests : CommandTestBase
{
    [Fact]
    public void WholeCard_IsWrittenOnceAndThenSkipped()
    {
        RunResult first = Run("extract game.xci new/out").Expect();

        Assert.All(Card.ExpectedFiles(), file => Assert.Equal(file.Value, File.ReadAllBytes(Box.At($"new/out/{file.Key}"))));
        Assert.Empty(first.Output);
        Assert.Matches(@"^extracted \d+ files \([\d.]+ MiB\)$", Lines(first.Error)[^1]);
        Assert.Matches(@"extracted 0 files \(0 B\), \d+ already there\n$", Run("extract game.xci new/out").Expect().Error);
        Assert.Empty(Run("extract -q game.xci new/out").Expect().Error);
    }

    [Fact]
    public void GlobsAndPaths_KeepTheirPlaceBelowTheDestination()
    {
        Run("extract --view titles game.xci out '*/romfs/**/t*.txt' '*/dlc'").Expect();

        Assert.Equal("dlc/0100AAAABBBB1001/romfs/extra.txt\nromfs/A/sub/two.txt\n", FilesIn("out/*"));
        Assert.Contains("nothing in the image matches *.wav", Run("extract game.xci out '*.wav'").Expect(1).Error);
    }

    [Theory]
    [InlineData("", "out", "/")]
    [InlineData("'*/romfs'", "out", "/romfs/")]
    [InlineData("--view card", "out/titles", "/")]
    public void Since_TakesOnlyWhatDiffLists(string more, string folder, string part)
    {
        Run($"extract --since base game.xci out {more}").Expect();

        Assert.Equal(Run($"diff game.xci | cut -f2 | grep {part}").Expect().Output, FilesIn(folder));
        Assert.Equal("updated\n", Box.Shell($"cd {folder}/*/romfs; cat b.txt; test ! -e A").Expect().Output);
    }

    [Fact]
    public void SinceAnUnknownVersionOrInAnotherView_WritesNothing()
    {
        Assert.Contains("1.1.0", Run("extract --since 9.9 game.xci out").Expect(1).Error);
        Assert.Contains("--since needs", Run("extract --since base --view raw game.xci out").Expect(2).Error);
        Assert.False(Path.Exists(Box.At("out")));
    }

    [Theory]
    [InlineData("--force")]
    [InlineData("-o force")]
    public void EditedFile_GivesStatus1UntilForced(string force)
    {
        string edited = Box.At($"out/{RomFs}/b.txt");
        Run("extract game.xci out").Expect();
        File.WriteAllText(edited, "mine");

        Assert.Matches($"error: {RomFs}/b.txt: .*--force", Run("extract game.xci out").Expect(1).Error);
        Assert.Equal("mine", File.ReadAllText(edited));
        Run($"extract {force} game.xci out").Expect();
        Assert.Equal("base\n", File.ReadAllText(edited));
    }

    [Fact]
    public void Force_DoesNotWriteThroughAHardLink()
    {
        Box.Shell("mkdir out; echo mine > outside; ln outside out/card.json").Expect();

        Run("extract --force game.xci out card.json").Expect();

        Assert.Equal("mine\n", File.ReadAllText(Box.At("outside")));
    }

    [Fact]
    public void UnreadableParts_AreListedWithTheGravestStatus()
    {
        SaveDamagedCard();
        RemoveTitleKek();

        Assert.Contains($"error: {Card.PathOf(Title.Updates[0].RomFs)}: titlekek_00", Run("extract game.xci locked").Expect(4).Error);
        Assert.Matches($"error: {RomFs}/big.bin: (.*\n)*extracted .*, 3 failed\n$", Run("extract bad.xci out").Expect(5).Error);
        Assert.Equal("A/one.txt\nA/sub/two.txt\nb.txt\n", FilesIn($"out/{RomFs}"));

        File.WriteAllText(Box.At($"out/{RomFs}/b.txt"), "in the way");
        Run("extract bad.xci out").Expect(1);
    }

    [Theory]
    [InlineData("size=600k")]
    [InlineData("nr_inodes=6")]
    [InlineData("nr_inodes=9")]
    public void FullDisk_LeavesOnlyWholeFilesAndIsResumed(string limit)
    {
        Run($"extract game.xci whole {RomFs}").Expect();

        RunResult result = WithPrivateMounts($"""
            mkdir disk
            mount -t tmpfs -o {limit} tmpfs disk
            "$XCIMOUNT" extract game.xci disk {RomFs} || echo "status $?"
            diff -r whole disk | grep -v '^Only in whole' || true
            mount --options-mode ignore -o remount,size=10m,nr_inodes=100 disk
            "$XCIMOUNT" extract -q game.xci disk {RomFs}
            diff -r whole disk
            """).Expect();

        Assert.Equal("status 1\n", result.Output);
        Assert.Matches("the disk is full. Make room(.*\n)*.*stopped at the full disk\n$", result.Error);
    }

    [Fact]
    public void ReadOnlyDestination_IsAnErrorOfTheOutput()
    {
        RunResult result = WithPrivateMounts("mkdir disk; mount -t tmpfs -o ro tmpfs disk; \"$XCIMOUNT\" extract game.xci disk").Expect(1);

        Assert.Contains("card.json: cannot be written: Read-only file system", result.Error);
    }

    [Fact]
    public void FileAboveTheSizeLimit_IsListedAndRemoved()
    {
        // The limit stands for FAT's. The runtime's own double mapping would run into it.
        Box.Variables["DOTNET_EnableWriteXorExecute"] = "0";

        RunResult result = Box.Shell($"trap '' XFSZ; ulimit -f 600; \"$XCIMOUNT\" extract game.xci out {RomFs}").Expect(1);

        Assert.Contains("big.bin: cannot be written: the file is too large", result.Error);
        Assert.Equal("A/one.txt\nA/sub/two.txt\nb.txt\n", FilesIn($"out/{RomFs}"));
    }

    private string FilesIn(string folder) => Box.Shell($"cd {folder}; find . -type f -printf '%P\\n' | sort").Expect().Output;
}

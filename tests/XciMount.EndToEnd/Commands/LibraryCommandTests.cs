namespace XciMount.EndToEnd.Commands;

public sealed class LibraryCommandTests : CommandTestBase
{
    public LibraryCommandTests() => DemoLibrary.Write(Box.At("dumps"));

    [Fact]
    public void Info_IsATableOfGamesAndThenTheFindings()
    {
        string[] lines = Lines(Run("info dumps").Expect().Output);

        Assert.Matches(@"^ID +Version +DLC +Size +Name$", lines[0]);
        Assert.Matches(@"^0100DE3000000000 +1\.1\.0 \+1 +1 +[\d.]+ KiB  Lantern Island$", lines[1]);
        Assert.Equal(["Superseded (1)", "  updates/Paper Kites 1.1.0.nsp"], lines[^3..^1]);
        Assert.Contains("--game-version takes: base or 1.0.0, v65536 or 1.1.0, v131072 or 1.2.0", Run("info -v dumps").Expect().Output);
    }

    [Fact]
    public void InfoWithAFolder_SaysThatItMayHaveMissedAnUpdate()
    {
        SaveCard("own.xci", new TitleSpec());
        Box.Shell("head -c 1500 'dumps/updates/Paper Kites 1.1.0.nsp' >dumps/cut.nsp").Expect();

        Assert.Contains("cut.nsp cannot be read, and may hold an update", Run("info own.xci --with dumps").Expect().Error);
    }

    [Fact]
    public void InfoOnATerminal_CutsAWideNameToItsLine()
    {
        SaveCard("dumps/wide.xci", new TitleSpec { Name = new string('語', 60) });

        string line = Assert.Single(Lines(OnTerminal("\"$XCIMOUNT\" info dumps").Expect().Output), line => line.Contains('語'));

        Assert.EndsWith("語…", line);
        Assert.InRange(line.Length + line.Count('語'), 79, 80);
    }

    [Fact]
    public void Verify_GoesOnPastABadImageAndEndsWithTheCounts()
    {
        Assert.EndsWith("7 images: 7 intact, 0 converted, 0 locked, 0 incomplete, 0 damaged.\n", Run("verify dumps").Expect().Output);
        SaveDamagedCard();
        File.Move(Box.At("bad.xci"), Box.At("dumps/A bad.xci"));

        string[] lines = Lines(Run("verify dumps").Expect(5).Output);

        Assert.Equal("damaged     A bad.xci", lines[0]);
        Assert.Equal("8 images: 7 intact, 0 converted, 0 locked, 0 incomplete, 1 damaged.", lines[^1]);
    }

    [Fact]
    public void FolderThatMayNotBeRead_IsAFindingAndCostsOnlyItself()
    {
        Box.Shell("chmod 0 dumps/updates").Expect();

        // Without these two rights root is refused as any user is.
        string program = Environment.IsPrivilegedProcess
            ? "setpriv --bounding-set -dac_override,-dac_read_search \"$XCIMOUNT\""
            : "\"$XCIMOUNT\"";
        string output = Box.Shell($"{program} info dumps; chmod 700 dumps/updates").Expect().Output;

        Assert.Contains("Lantern Island", output);
        Assert.Matches("Unreadable \\(1\\)\n  updates\n.*permission denied", output);
    }

    [Fact]
    public void FolderWithNoImage_IsStatus3() => Assert.Contains("no image", Run("ls .switch").Expect(3).Error);

    [Fact]
    public void Diff_PrintsLinesOrJsonAndColoursOnlyATerminal()
    {
        const string Added = "A\tLantern Island [0100DE3000000000]/romfs/levels/03-caves.txt";
        const string Arguments = "diff --with dumps dumps/Lantern*/*.xci";

        Assert.Contains(Added, Lines(Run(Arguments).Expect().Output));
        Assert.Contains(
            Parse(Run($"{Arguments} --json").Expect()).EnumerateArray(),
            change => $"{change.GetProperty("status")}\t{change.GetProperty("path")}" == Added);
        Assert.Contains($"\e[32m{Added}\e[0m", OnTerminal($"\"$XCIMOUNT\" {Arguments}").Expect().Output);
        Assert.Equal("", Run($"{Arguments} --from 1.1.0").Expect().Output);
        Assert.Contains("1.1.0 (v65536)", Run($"{Arguments} --to 3").Expect(1).Error);
    }
}

using System.Text.Json;

namespace XciMount.EndToEnd.Commands;

public sealed class ListAndCatTests : CommandTestBase
{
    private const string Hostile = "x\e[31m\a\u009B\u202Ey";
    private const string Escaped = @"x\x1B[31m\x07\x9B\u202Ey";

    private static readonly string s_link = $"titles/{Title.FolderName}/romfs";

    [Fact]
    public void Folder_IsListedInByteOrder()
    {
        Assert.Equal("card.json\nnormal\nsecure\ntitles\nupdate\n", Run("ls game.xci").Expect().Output);
        Assert.Equal("A\nb.txt\nbig.bin\n", Run($"ls game.xci /{RomFs}/A/..").Expect().Output);
    }

    [Theory]
    [InlineData("-R titles")]
    [InlineData("-R secure")]
    [InlineData("card.json")]
    [InlineData("'titles/Test Title [0100AAAABBBB0000]/romfs'")]
    [InlineData("-R")]
    public void Listing_IsWhatLsPrintsOfTheExtractedTree(string arguments)
    {
        Run("extract game.xci out").Expect();
        string expected = Box.Shell($"cd out; ls {arguments}").Expect().Output;

        Assert.Equal(expected.Replace("\n./", "\n"), Run($"ls game.xci {arguments}").Expect().Output);
    }

    [Fact]
    public void LongListing_ShowsModeSizeTimeAndTarget()
    {
        const string Time = @"20\d\d-\d\d-\d\d \d\d:\d\d";

        Assert.Matches(
            $"^drwxr-xr-x       0 {Time} A\n-rw-r--r--       5 {Time} b.txt\n-rw-r--r-- 1200000 {Time} big.bin\n$",
            Run($"ls -l game.xci {RomFs}").Expect().Output);
        Assert.Matches($"^lrwxrwxrwx .*/romfs -> ../../{Card.PathOf(Title.Updates[0].RomFs)}\n$", Run($"ls -l game.xci '{s_link}'").Output);
        Assert.Equal(3, Lines(Run($"ls -l game.xci '{s_link}/'").Output).Length);
    }

    [Fact]
    public void JsonListing_HasEveryEntryWithItsFields()
    {
        Dictionary<string, JsonElement> listed = Parse(Run("ls -R --json game.xci").Expect()).EnumerateArray()
            .ToDictionary(entry => entry.GetProperty("path").GetString());

        Assert.All(Card.ExpectedFiles(), file => Assert.Equal(file.Value.Length, listed[file.Key].GetProperty("size").GetInt64()));
        Assert.All(Card.ExpectedFolders(), folder => Assert.Equal("folder", listed[folder].GetProperty("kind").GetString()));
        Assert.Equal(["path", "name", "kind", "size", "time", "target"], listed[s_link].EnumerateObject().Select(field => field.Name));
        Assert.Equal($"../../{Card.PathOf(Title.Updates[0].RomFs)}", listed[s_link].GetProperty("target").GetString());
        Assert.Equal(0, Parse(Run("ls --json game.xci normal").Expect()).GetArrayLength());
    }

    [Theory]
    [InlineData("ls game.xci absent", "absent is not in the image")]
    [InlineData("ls game.xci card.json/", "card.json/ is not in the image")]
    [InlineData("cat game.xci card.json/", "card.json/ is not in the image")]
    [InlineData("cat game.xci secure", "secure is a folder")]
    public void PathThatIsNotWhatIsNeeded_GivesStatus1(string arguments, string expected) =>
        Assert.Contains(expected, Run(arguments).Expect(1).Error);

    [Fact]
    public void LockedFolder_IsNamedWhileTheRestIsListed()
    {
        RemoveTitleKek();
        string locked = Card.PathOf(Title.Updates[0].RomFs);

        RunResult result = Run("ls -qR game.xci").Expect(4);

        Assert.Contains($"error: {locked}: titlekek_00", result.Error);
        Assert.Contains($"{RomFs}/A/sub:\ntwo.txt\n", result.Output);
        Assert.StartsWith($"error: {locked}/A: titlekek_00", Run($"ls -q game.xci {locked}/A").Expect(4).Error);
        Assert.StartsWith($"error: {locked}/b.txt: titlekek_00", Run($"cat -q game.xci {locked}/b.txt").Expect(4).Error);
    }

    [Fact]
    public void Cat_WritesExactBytesAndFollowsLinks()
    {
        Assert.Equal(Files["big.bin"], Run($"cat game.xci {RomFs}/big.bin").Expect().OutputBytes);
        Assert.Equal("updated\n", Run($"cat game.xci '{s_link}/b.txt'").Expect().Output);
    }

    [Fact]
    public void CatIntoASharedFile_WritesAtItsPosition()
    {
        Box.Shell($"{{ echo before; \"$XCIMOUNT\" cat game.xci {RomFs}/b.txt; echo after; }} > all").Expect();

        Assert.Equal("before\nbase\nafter\n", File.ReadAllText(Box.At("all")));
    }

    [Fact]
    public void CatOfADamagedFile_StopsBeforeTheWrongByte()
    {
        SaveDamagedCard();

        RunResult result = Run($"cat bad.xci {RomFs}/big.bin").Expect(5);

        Assert.Equal(Files["big.bin"][..result.OutputBytes.Length], result.OutputBytes);
        Assert.Matches("big.bin: .*--no-verify", result.Error);
        Assert.Equal(Files["big.bin"].Length, Run($"cat --no-verify bad.xci {RomFs}/big.bin").Expect().OutputBytes.Length);
    }

    [Theory]
    [InlineData("cat --view raw many.xci root/secure")]
    [InlineData("ls -lR many.xci")]
    [InlineData("ls -R --json many.xci")]
    public void ClosedPipe_EndsItSilently(string arguments)
    {
        FileSet many = Enumerable.Range(0, 10_000).Aggregate(new FileSet(), (files, number) => files.Add($"{number:D100}", ""));
        SaveCard("many.xci", new TitleSpec { Base = new(many) });

        Assert.Empty(Run($"{arguments} | head -c 1").Expect(128 + 13).Error);
    }

    [Theory]
    [InlineData("ls -lR evil.xci")]
    [InlineData("ls -R --view titles evil.xci")]
    [InlineData("info evil.xci")]
    [InlineData("cat evil.xci 'titles/Plain [0100AAAABBBB0000]/romfs/text'")]
    [InlineData("ls evil.xci $'x\\e[31m\\a\\u009B\\u202Ey' || true")]
    public void ControlCharacters_NeverReachATerminal(string arguments)
    {
        SaveCard(
            "evil.xci",
            new TitleSpec { Name = "Plain", Base = new(new() { { Hostile, "" }, { "text", Hostile } }) },
            new TitleSpec { Id = 0x0100_AAAA_CCCC_0000, Name = Hostile });

        string shown = OnTerminal($"NO_COLOR=1 \"$XCIMOUNT\" {arguments}").Expect().Output;

        Assert.Contains(Escaped, shown);
        Assert.DoesNotContain(shown, character => character != '\n' && (char.IsControl(character) || character == '\u202E'));
    }

    [Fact]
    public void CatOnATerminal_KeepsLinesAndTabsAndShowsACutCharacter()
    {
        SaveCard("text.xci", new TitleSpec { Base = new(new() { { "text", [.. "é\tb\r\nc\rd\n"u8, 0xE3] } }) });

        Assert.Equal("é\tb\nc\\x0Dd\n\uFFFD", OnTerminal($"\"$XCIMOUNT\" cat text.xci '{s_link}/text'").Expect().Output);
    }

    [Fact]
    public void JsonListing_KeepsExactNamesWithoutRawControlCharacters()
    {
        SaveCard("evil.xci", new TitleSpec { Base = new(new() { { Hostile, "" } }) });

        RunResult result = Run($"ls --json evil.xci '{s_link}'").Expect();

        Assert.Equal(Hostile, Parse(result)[0].GetProperty("name").GetString());
        Assert.DoesNotContain(result.Output, character => character != '\n' && char.IsControl(character));
    }
}

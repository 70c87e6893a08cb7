using System.Text.Json;

namespace XciMount.EndToEnd.Commands;

public sealed class InfoTests : CommandTestBase
{
    [Fact]
    public void SoundCard_FitsOneScreen()
    {
        RunResult result = Run("info game.xci").Expect();

        Assert.Matches(
            """
            ^Image           XCI, [\d.]+ MiB, trimmed
            Card size       1 GB
            Needs system    12.1.0
            Carries system  12.1.0
            Partitions      update: 0 files, 512 B
                            normal: 0 files, 512 B
                            secure: 10 files, [\d.]+ MiB

            Name and ID         Kind    Version +Size
            Test Title
              0100AAAABBBB0000  base    1.0.0 \(v0\) +[\d.]+ MiB
              0100AAAABBBB0800  update  1.1.0 \(v65536\) +[\d.]+ .iB
              0100AAAABBBB1001  DLC     v0 +[\d.]+ KiB
              --game-version takes: base or 1.0.0, v65536 or 1.1.0

            No problems in the headers. 'xcimount verify' checks all the data.
            $
            """,
            result.Output);
        Assert.Empty(result.Error);
    }

    [Fact]
    public void LongAndWideNamesAndProblems_Fit80Columns()
    {
        string wide = string.Concat(Enumerable.Repeat("架空の勇者", 10));
        SaveCard(
            "names.xci",
            new TitleSpec { Name = "The Long Legend of a Made-up Hero: Breath of the Tests" },
            new TitleSpec { Id = 0x0100_AAAA_CCCC_0000, Name = wide },
            new TitleSpec { Id = 0x0100_AAAA_DDDD_0000, KeyGeneration = 0x20 });

        string[] lines = Lines(OnTerminal("NO_COLOR=1 \"$XCIMOUNT\" info names.xci").Expect().Output);

        Assert.All(lines, line => Assert.InRange(line.Sum(character => char.IsAscii(character) ? 1 : 2), 0, 80));
        Assert.Contains("The Long Legend of a Made-up Hero: Breath of the Tests", lines);
        Assert.Contains(wide, string.Concat(lines));
        Assert.Contains(lines, line => line.StartsWith("Problem   key_area_key_application_1f", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("NO_COLOR=", true)]
    [InlineData("NO_COLOR=1", false)]
    [InlineData("TERM=dumb", false)]
    public void Colour_IsUsedOnATerminalUnlessRefused(string variable, bool isColoured) =>
        Assert.Equal(isColoured, OnTerminal($"{variable} \"$XCIMOUNT\" info game.xci").Expect().Output.Contains('\e'));

    [Fact]
    public void WithoutKeys_ShowsTheCardAndTheRemedy()
    {
        File.Delete(Box.KeysPath);

        string screen = Run("info game.xci").Expect().Output;

        Assert.Contains("secure: 10 files", screen);
        Assert.Matches("Problem +no key file .*\n  in .* and 7 more\n  remedy .*--keys", screen);
        Assert.Equal(8, Lines(Run("info -v game.xci").Output).Count(line => line.StartsWith("  in ", StringComparison.Ordinal)));
        Assert.Equal("key", Parse(Run("info --json game.xci").Expect()).GetProperty("problems")[0].GetProperty("kind").GetString());
    }

    [Fact]
    public void Json_IsCardJsonWithTheModulesInEveryView()
    {
        RunResult result = Run("info --json game.xci").Expect();
        JsonElement title = Parse(result).GetProperty("titles")[0];

        Assert.Equal(("Test Title", 3), (title.GetProperty("name").GetString(), title.GetProperty("releases").GetArrayLength()));
        Assert.Equal(Run("cat game.xci card.json").Output, result.Output.Replace("\"modules\": []", "\"modules\": null"));
        Assert.All(["sections", "raw"], view => Assert.Equal(result.Output, Run($"info --json --view {view} game.xci").Output));
    }

    [Fact]
    public void UpdateAlone_SuggestsItsBase()
    {
        new NspSpec(Title.Updates[0].Entries).Build().Save(Box.At("update.nsp"));

        Assert.Matches("^Image +NSP(.*\n)*  remedy .*--with", Run("info update.nsp").Expect().Output);
    }
}

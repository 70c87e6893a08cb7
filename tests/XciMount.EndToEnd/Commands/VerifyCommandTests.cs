using System.Text.Json;

namespace XciMount.EndToEnd.Commands;

public sealed class VerifyCommandTests : CommandTestBase
{
    [Fact]
    public void SoundCard_GivesStatus0AndSaysWhatIsUnchecked()
    {
        string output = Run("verify game.xci").Expect().Output;

        Assert.Matches(@"^unchecked: \d+ signatures, as is usual", Assert.Single(output.Split('\n'), line => line.Contains("ignature")));
        Assert.Matches(
            @"\n\d+ good, 0 damaged, \d+ unchecked.\nNo damage was found in what could be checked.\ngame.xci: intact\n$", output);
        Assert.DoesNotContain("good: ", output);
        Assert.Contains($"good: dataBlocks of {RomFs}\n", Run("verify -v game.xci").Expect().Output);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--no-verify --view sections")]
    public void DamagedCard_GivesStatus5AndNamesCheckAndFile(string options)
    {
        SaveDamagedCard();

        string output = Run($"verify {options} bad.xci").Expect(5).Output;

        Assert.Contains($"damaged: dataBlocks of {RomFs}: 1 of ", output);
        Assert.Contains($"damaged file: {RomFs}/big.bin\n", output);
    }

    [Fact]
    public void MissingKey_GivesStatus4UnlessThereIsDamageToo()
    {
        SaveDamagedCard();
        RemoveTitleKek();

        Assert.Contains("titlekek_00", Run("verify game.xci").Expect(4).Output);
        Run("verify bad.xci").Expect(5);
    }

    [Fact]
    public void Json_CountsItsChecksAndListsTheFiles()
    {
        SaveDamagedCard();

        JsonElement report = Parse(Run("verify --json bad.xci").Expect(5));

        Assert.All(["good", "damaged", "unchecked"], outcome => Assert.Equal(
            report.GetProperty("checks").EnumerateArray().Count(check => check.GetProperty("outcome").GetString() == outcome),
            report.GetProperty(outcome).GetInt32()));
        Assert.Contains($"{RomFs}/big.bin", report.GetProperty("damagedFiles").EnumerateArray().Select(path => path.GetString()));
        Assert.False(report.GetProperty("lacksKeys").GetBoolean());
    }
}

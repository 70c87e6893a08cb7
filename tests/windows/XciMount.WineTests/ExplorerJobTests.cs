namespace XciMount.WineTests;

/// <summary>"Extract here", "Verify" and the first run's question for keys, on a machine without WinFsp.</summary>
public sealed class ExplorerJobTests : ExplorerTest
{
    private const string KeyQuestion = "needs the keys of your console";
    private const string KeyButton = "Choose prod.keys…";
    private const string KeyPicker = "Choose your prod.keys";
    private const string Sound = "game.xci is intact";

    public ExplorerJobTests() => Machine.Install(null);

    [Fact]
    public void ExtractHere_WritesTheTitleBesideTheDumpAndOpensIt()
    {
        string program = Choose("extract", "game.xci");
        Assert.Contains("Extracted ", Screen.Answer("game.xci is extracted", "Open the folder"));
        Assert.Equal(0, Screen.StatusOf(program));
        Screen.WaitUntilOpened($@"{Machine.Home}\game");
        string romFs = Machine.At($"game/{AwkwardCard.TitleFolder}/romfs");
        Assert.All(AwkwardCard.Expected(), file => Assert.Equal(file.Value, File.ReadAllBytes(Path.Join(romFs, file.Key))));
    }

    [Fact]
    public void DamagedDump_IsAnErrorThatNamesTheFile()
    {
        File.WriteAllBytes(Machine.At("game.xci"), AwkwardCard.Damaged());
        string program = Choose("extract", "game.xci");
        Assert.Contains("Data.bin", Screen.Answer("game.xci is not fully extracted", "Close"));
        Assert.Equal(5, Screen.StatusOf(program));

        program = Choose("verify", "game.xci");
        Screen.ShowDetails("game.xci is damaged");
        Screen.Answer("romfs/Data.bin", "Close");
        Assert.Equal(5, Screen.StatusOf(program));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SlowJob_ShowsProgressUntilItEndsOrIsCancelled(bool cancels)
    {
        // The command waits for as long as the test holds back the keys.
        Machine.Finish(Machine.Start("mkfifo", "slow.keys")).Expect(0);
        string program;
        using (StreamWriter keys = new(new FileStream(Machine.At("slow.keys"), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite)))
        {
            program = Choose("verify --keys slow.keys", "game.xci");
            Screen.WaitFor(window => window.Words.Contains("Verifying game.xci") && window.Controls.Any(IsProgressBar));
            if (cancels)
            {
                Screen.Answer("Verifying game.xci", "Cancel");
                Machine.WaitUntil(
                    () => !Screen.Look().Any(window => window.Words.Contains("Verifying")), "the dialog is closed");
            }

            keys.Write(TestKeys.Default.KeyFile());
        }

        if (!cancels)
        {
            Screen.Answer(Sound, "Close");
        }

        Assert.Equal(cancels ? 130 : 0, Screen.StatusOf(program));
    }

    [Fact]
    public void FirstRun_RefusesAWrongKeyFileAndKeepsTheRightOne()
    {
        File.Move(Machine.KeysPath, Machine.At("mine.keys"));
        Directory.Delete(Path.GetDirectoryName(Machine.KeysPath));
        File.WriteAllText(Machine.At("wrong.keys"), $"header_key = {new string('1', 64)}\n");
        File.WriteAllText(Machine.At("title.keys"), "");
        string program = Choose("verify", "game.xci");
        Screen.Answer(KeyQuestion, KeyButton);
        Screen.PickFile(KeyPicker, $@"{Machine.Home}\wrong.keys");
        Screen.Answer("wrong.keys does not open game.xci", KeyButton);
        Screen.PickFile(KeyPicker, $@"{Machine.Home}\mine.keys");
        Assert.Contains("mine.keys and title.keys", Screen.Answer("Keep these keys", "Copy"));
        Screen.Answer(Sound, "Close");
        Assert.Equal(0, Screen.StatusOf(program));
        Assert.Equal(TestKeys.Default.KeyFile(), File.ReadAllText(Machine.KeysPath));

        string titleKeys = Path.Join(Path.GetDirectoryName(Machine.KeysPath), "title.keys");
        Assert.True(File.Exists(titleKeys));
        File.Delete(titleKeys);
    }

    [Fact]
    public void FirstRun_CopiesNothingUnlessTheUserAgrees()
    {
        File.Move(Machine.KeysPath, Machine.At("mine.keys"));
        string program = Choose("verify", "game.xci");
        Screen.Answer(KeyQuestion, KeyButton);
        Screen.PickFile(KeyPicker, $@"{Machine.Home}\mine.keys");
        Screen.Answer("Keep these keys", "Not now");
        Screen.Answer(Sound, "Close");
        Assert.Equal(0, Screen.StatusOf(program));
        Assert.False(File.Exists(Machine.KeysPath));

        program = Choose("verify", "game.xci");
        Screen.Answer(KeyQuestion, "Cancel");
        Assert.Equal(4, Screen.StatusOf(program));
    }

    private static bool IsProgressBar(Window control) => control.Class == "msctls_progress32";
}

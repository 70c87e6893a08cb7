using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace XciMount.WineTests;

/// <summary>The commands that need no WinFsp.</summary>
public sealed class CommandTests : IDisposable
{
    private const string Prompt = "Press any key";

    private readonly Machine _machine = new();

    public void Dispose() => _machine.Dispose();

    [Fact]
    public void Info_ReadsKeysFromTheUserProfileAndWritesJsonThatNoCodePageChanges()
    {
        byte[] json = _machine.XciMount("info", "--json", "game.xci").Expect(0).OutputBytes;
        Assert.True(Ascii.IsValid(json));
        using JsonDocument report = JsonDocument.Parse(json);
        Assert.Equal("Île: 灯台", report.RootElement.GetProperty("titles")[0].GetProperty("name").GetString());
    }

    [Fact]
    public void Help_SpeaksOfWindows()
    {
        string help = _machine.XciMount("--help").Expect(0).Output;
        Assert.Contains(@"%USERPROFILE%\.switch", help);
        Assert.DoesNotMatch(@"FUSE|/mnt|~/|uid=|\$XCIMOUNT", help);
    }

    [Fact]
    public void NoKeyFile_NamesTheWindowsPlaces()
    {
        File.Delete(Machine.KeysPath);
        _machine.XciMount("game.xci", "X:").Expect(4, $@"C:\users\{Environment.UserName}\.switch\prod.keys");
    }

    [Fact]
    public void Extract_WritesEveryFileUnderItsWindowsNameAndSkipsThemNextTime()
    {
        _machine.XciMount("extract", "game.xci", "aus 灯台").Expect(0, "extracted");
        string romFs = _machine.At($"aus 灯台{AwkwardCard.RomFs.Replace('\\', '/')}");
        Assert.Null(new DirectoryInfo(romFs).LinkTarget);
        Assert.Equal(AwkwardCard.Expected().Count, Directory.GetFiles(romFs, "*", SearchOption.AllDirectories).Length);
        Assert.All(AwkwardCard.Expected(), file => Assert.Equal(file.Value, File.ReadAllBytes(Path.Join(romFs, file.Key))));
        Assert.All(
            AwkwardCard.Image.ExpectedFiles(), file => Assert.Equal(file.Value, File.ReadAllBytes(_machine.At($"aus 灯台/{file.Key}"))));
        _machine.XciMount("extract", "game.xci", "aus 灯台").Expect(0, "extracted 0 files");
    }

    [Fact]
    public void CatOfACompressedCardAtALongPath_GivesTheBytesUnchanged()
    {
        string folder = Path.Join(new string('a', 200), new string('b', 200));
        Directory.CreateDirectory(_machine.At(folder));
        (CardSpec.Of(AwkwardCard.Title.Entries) with { Compression = new NczSpec(16) }).Build().Save(_machine.At($"{folder}/灯台.xcz"));
        string path = $@"{AwkwardCard.TitlePath}\ROMFS/data.bin";
        Assert.Equal(AwkwardCard.Data, _machine.XciMount("cat", $"{folder}/灯台.xcz", path).Expect(0).OutputBytes);
    }

    [Fact]
    public void Verify_PassesASoundCardAndNamesADamagedFile()
    {
        Assert.Equal(0, _machine.XciMount("verify", "game.xci").Status);
        File.WriteAllBytes(_machine.At("game.xci"), AwkwardCard.Damaged());
        Outcome damaged = _machine.XciMount("verify", "game.xci");
        Assert.Equal(5, damaged.Status);
        Assert.Contains("Data.bin", damaged.Output + damaged.Error);
    }

    [Theory]
    [InlineData("note.txt", 3, "not a Switch image")]
    [InlineData("", 2, "Usage:")]
    public async Task FailureInAWindowOfItsOwn_WaitsForAKey(string dropped, int status, string message)
    {
        Process console = StartInConsole($"{Machine.Program} {dropped}");
        string screen = "";
        while (!screen.Contains(Prompt))
        {
            screen += await console.StandardOutput.ReadLineAsync().WaitAsync(Machine.Patience) ?? throw new EndOfStreamException(screen);
        }

        Assert.Contains(message, screen);
        Assert.False(console.HasExited);
        console.StandardInput.Write('\r');
        Assert.Equal(status, Machine.Finish(console).Status);
    }

    [Theory]
    [InlineData("cmd /c '{0}' note.txt")]
    [InlineData("'{0}' verify note.txt")]
    public void FailureInAShellOrOfACommand_DoesNotWait(string command)
    {
        Outcome outcome = Machine.Finish(StartInConsole(string.Format(command, Machine.ToWindows(Machine.Program))));
        Assert.Equal(3, outcome.Status);
        Assert.DoesNotContain(Prompt, outcome.Output);
    }

    // Wine makes a console of a terminal, and script supplies one.
    private Process StartInConsole(string command)
    {
        File.WriteAllText(_machine.At("note.txt"), "No image.");
        return _machine.Start("script", "-qec", $"wine {command}", "/dev/null");
    }
}

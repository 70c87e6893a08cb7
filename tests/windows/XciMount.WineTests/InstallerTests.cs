namespace XciMount.WineTests;

/// <summary>Installing, using what was installed, upgrading and uninstalling.</summary>
public sealed class InstallerTests : ExplorerTest
{
    private const string Classes = @"Software\Classes";
    private const string Programs = @"Software\Microsoft\Windows\CurrentVersion\Uninstall";
    private const string Product = $@"{Programs}\XciMount";
    private const string UserPath = "Environment Path";
    private const int InUse = 4;

    private static readonly string s_folder = Path.Join(Machine.Profile, "AppData/Local/Programs/XciMount");
    private static readonly string s_index = Path.Join(Machine.Profile, "AppData/Local/xcimount/index");
    private static readonly string s_windowsFolder = $@"C:\users\{Environment.UserName}\AppData\Local\Programs\XciMount";

    [Fact]
    public void WithTheMouse_InstallsAMenuThatWorksAndUninstallsWithoutATrace()
    {
        // Windows always has this key, and Wine does not.
        Machine.Reg("add", $@"HKCU\{Classes}", "/f");
        Machine.Install(null);
        UserRegistry before = new(Machine);
        string[] filesBefore = [.. ProfileFiles().Where(path => !path.Contains("/Local/xcimount"))];
        string setup = Screen.Start(Setup("0.1.0"));
        Assert.Contains("Copyright (C) Bill Zissimopoulos", Screen.Answer("Install XciMount", "Install"));
        Assert.Contains("https://github.com/winfsp/winfsp/releases", Screen.Answer("WinFsp is not installed", "Finish"));
        Assert.Equal(0, Screen.StatusOf(setup));
        Screen.WaitUntilOpened("https://github.com/winfsp/winfsp/releases");
        Assert.Single(ProfileFiles(), path => path.EndsWith("Start Menu/Programs/XciMount.lnk", StringComparison.Ordinal));

        UserRegistry installed = new(Machine);
        Assert.Equal($"expandable {s_windowsFolder}", installed[UserPath]);
        string[] extensions = [".xci", ".xcz", ".xc0", ".nsp", ".nsz", ".ns0"];
        foreach (string type in extensions.Select(extension => $@"SystemFileAssociations\{extension}").Append("Directory"))
        {
            Assert.Equal(["Extract here", "Mount", "Verify"], Menu(installed, type).Keys.Order());
        }

        Dictionary<string, string> menu = Menu(installed, @"SystemFileAssociations\.xci");
        foreach ((string entry, string result) in new[] { ("Verify", "is intact"), ("Extract here", "is extracted") })
        {
            string job = Run(menu[entry]);
            Screen.Answer(result, "Close");
            Assert.Equal(0, Screen.StatusOf(job));
        }

        // A folder is a library, which leaves an index for the uninstaller to remove.
        Machine.Install("WinFsp");
        Machine.XciMount("ls", ".").Expect(0);
        Assert.NotEmpty(Directory.GetFiles(s_index));

        // A double-click.
        string mount = Run(installed[$@"{Classes}\{installed[$@"{Classes}\.xci @"]}\shell\open\command @"]);
        Drive.WaitForMount();
        Assert.Equal(AwkwardCard.Data, Drive.ReadAll($@"{AwkwardCard.RomFs}\Data.bin"));

        Screen.Start(installed[$"{Product} UninstallString"]);
        Screen.Answer("Your keys and dumps stay", "Uninstall");
        Screen.WaitFor(window => window.Words.Contains("still running"));
        Unmount(mount);
        Screen.Answer("still running", "Retry");
        Screen.Answer("Uninstallation Complete", "Close");
        new UserRegistry(Machine).AssertSameAs(before);
        Assert.Equal(filesBefore, ProfileFiles());
    }

    [Fact]
    public void Silently_UpgradesInPlaceAndSparesWhatIsTheUsers()
    {
        // Longer than a string of NSIS, with an entry that only begins like ours.
        string folder = $@"{Machine.Home}\Tools & more";
        string path =
            string.Concat(Enumerable.Range(0, 100).Select(number => $@"%SystemDrive%\tool {number};")) + $"{folder} 2;";
        Machine.Reg("add", @"HKCU\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", path, "/f");
        Machine.Reg("add", $@"HKCU\{Classes}\.xci", "/d", "Emulator.Game", "/f");
        Machine.Reg("add", $@"HKLM\{Classes}\.nsp", "/d", "Emulator.Game", "/f");
        Machine.Reg("add", $@"HKCU\{Classes}\Directory\shell", "/d", "none", "/f");
        UserRegistry before = new(Machine);
        Assert.Equal(0, Screen.StatusOf(Screen.Start($"{Setup("0.1.0")} /S /D={folder}")));

        // The keys beside the program are the only ones.
        File.Move(Machine.KeysPath, Machine.At("Tools & more/prod.keys"));
        string mount = Run(Menu(new UserRegistry(Machine), @"SystemFileAssociations\.xci")["Mount"]);
        Drive.WaitForMount();
        Assert.Equal(InUse, Screen.StatusOf(Screen.Start($"{Setup("0.2.0")} /S")));
        Assert.Equal("0.1.0\n", File.ReadAllText(Machine.At("Tools & more/LICENSE.txt")));
        Unmount(mount);

        string upgrade = Screen.Start(Setup("0.2.0"));
        Assert.Contains(Machine.Home, Screen.Answer("Destination Folder", "Install"));
        Assert.DoesNotContain("download page", Screen.Answer("Double-click a dump", "Finish"));
        Assert.Equal(0, Screen.StatusOf(upgrade));
        UserRegistry upgraded = new(Machine);
        Assert.Equal("0.2.0\n", File.ReadAllText(Machine.At("Tools & more/LICENSE.txt")));
        Assert.Equal("0.2.0", upgraded[$"{Product} DisplayVersion"]);
        Assert.False(Directory.Exists(s_folder));
        Assert.Equal($"expandable {path};{folder}", upgraded[UserPath]);
        Assert.Equal("Emulator.Game", upgraded[$@"{Classes}\.xci @"]);
        Assert.Null(upgraded[$@"{Classes}\.nsp"]);

        // An uninstaller goes on in a copy of itself, so its end shows only in what it has done.
        Screen.Start(upgraded[$"{Product} QuietUninstallString"]);
        Machine.WaitUntil(() => new UserRegistry(Machine)[Programs] is null, "it is uninstalled");
        new UserRegistry(Machine).AssertSameAs(before);
        Assert.Equal([Machine.At("Tools & more/prod.keys")], Directory.GetFileSystemEntries(Machine.At("Tools & more")));

        Machine.Reg("delete", @"HKCU\Environment", "/v", "Path", "/f");
        Machine.Reg("delete", $@"HKCU\{Classes}\.xci", "/f");
    }

    private static string Setup(string version) => Machine.ToWindows(Machine.Tool($"setup-{version}.exe"));

    // Wine's Explorer has no such menu, so the test reads each entry's label and command as Windows would.
    private static Dictionary<string, string> Menu(UserRegistry registry, string type) => registry.Entries.Keys
        .Where(key => key.StartsWith($@"{Classes}\{type}\shell\", StringComparison.Ordinal) && registry[$@"{key}\command @"] is not null)
        .ToDictionary(key => registry[$"{key} @"], key => registry[$@"{key}\command @"]);

    private static string[] ProfileFiles() =>
        [.. Directory.GetFileSystemEntries(Path.Join(Machine.Profile, "AppData"), "*", SearchOption.AllDirectories)
            .Where(path => !path.Contains("/Temp")).Order()];

    private string Run(string command) => Screen.Start(command.Replace("%1", $@"{Machine.Home}\game.xci"));
}

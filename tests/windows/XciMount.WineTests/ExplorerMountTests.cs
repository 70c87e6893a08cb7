namespace XciMount.WineTests;

/// <summary>A mount with no console: its window, its icon and its dialogs.</summary>
public sealed class ExplorerMountTests : ExplorerTest
{
    private const string DataPath = $@"{AwkwardCard.RomFs}\Data.bin";

    private static string Program => Machine.ToWindows(Machine.Program);

    [Fact]
    public void Drop_OpensANetworkDriveAndLeavesOnlyAnIcon()
    {
        string program = Screen.Start($@"{Program} ""{Machine.Home}\game.xci""");
        Drive.WaitForMount();
        Screen.WaitForNotification("To unmount");
        Assert.EndsWith(@"\Île 灯台", Drive.NetworkName);
        Assert.Equal(AwkwardCard.Data, Drive.ReadAll(DataPath));
        Screen.WaitUntilOpened(Screen.Letter);
        Screen.WaitFor(window => window.Text == $"Île: 灯台 ({Screen.Letter})");
        Machine.WaitUntil(() => !Screen.Look().Any(IsConsole), "the console is closed");

        Screen.ChooseFromIcon('o');
        Screen.WaitUntilOpened(Screen.Letter, Screen.Letter);
        Screen.ChooseFromIcon('a');
        Assert.Contains("https://github.com/winfsp/winfsp", Screen.Answer("Copyright (C) Bill Zissimopoulos", "Close"));

        // The same dump again shows the same drive.
        Assert.Equal(0, Screen.StatusOf(Choose("mount", "game.xci")));
        Screen.WaitUntilOpened(Screen.Letter, Screen.Letter, Screen.Letter);

        Unmount(program);
        Machine.WaitUntil(() => !Screen.Look().Any(Screen.HasIcon), "the icon is gone");
    }

    [Fact]
    public void ShortcutThatNamesALetter_KeepsItsConsoleAndItsDisk()
    {
        string program = Screen.Start($@"{Program} ""{Machine.Home}\game.xci"" X:");
        Drive.WaitForMount();
        Assert.Empty(Drive.NetworkName);
        Screen.WaitFor(IsConsole);
        Machine.XciMount("unmount", "X:").Expect(0);
        Assert.Equal(0, Screen.StatusOf(program));
        Assert.Empty(Screen.Opened);
    }

    [Fact]
    public void DamagedBlock_IsNotifiedAndALostVolumeIsADialog()
    {
        File.WriteAllBytes(Machine.At("game.xci"), AwkwardCard.Damaged());
        string program = Choose("mount", "game.xci");
        Drive.WaitForMount();
        Screen.WaitForNotification("To unmount");
        Assert.NotEqual(0u, Drive.Ask(Call.Read, Drive.Open(DataPath).File, amount: 512, offset: 200_000).Status);
        Screen.WaitForNotification("Data.bin");
        Screen.ChooseFromIcon('p');
        Assert.Contains("romfs/Data.bin: ", Screen.Answer("Problems with", "Close"));

        Drive.Send(Call.DropVolume);
        Assert.Contains("Mount the image again", Screen.Answer("game.xci is no longer mounted", "Close"));
        Assert.Equal(6, Screen.StatusOf(program));
    }

    [Fact]
    public void StartMenu_AsksForADumpAndSaysWhyOneIsNone()
    {
        File.WriteAllText(Machine.At("note.xci"), "No image.");
        string program = Screen.Start(Machine.ToWindows(Machine.Tool("files/xcimountw.exe")));
        Screen.PickFile("Choose a dump to mount", $@"{Machine.Home}\note.xci");
        Assert.Contains("not a Switch image", Screen.Answer("note.xci cannot be mounted", "Close"));
        Assert.Equal(3, Screen.StatusOf(program));
    }

    [Fact]
    public void NoWinFsp_OffersItsPageOrToExtract()
    {
        Machine.Install(null);
        string program = Choose("mount", "game.xci");
        Assert.Contains("WinFsp is not installed", Screen.Answer("Mounting needs", "Get WinFsp"));
        Assert.Equal(6, Screen.StatusOf(program));
        Screen.WaitUntilOpened("https://github.com/winfsp/winfsp/releases");

        program = Choose("mount", "game.xci");
        Screen.Answer("Mounting needs", "Extract instead");
        Screen.Answer("game.xci is extracted", "Close");
        Assert.Equal(0, Screen.StatusOf(program));
    }

    private static bool IsConsole(Window window) => window is { IsVisible: true, Class: "WineConsoleClass" };
}

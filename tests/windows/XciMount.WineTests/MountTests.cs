namespace XciMount.WineTests;

/// <summary>Starting and ending a mount, and all that can go wrong with it.</summary>
public sealed class MountTests : IDisposable
{
    private const string WholeLife = "create unlock mount start stop delete";
    private const string Hint = "Ctrl+C";

    private readonly Machine _machine = new();

    public void Dispose() => _machine.Dispose();

    [Theory]
    [InlineData("X:", "x:", "X:")]
    [InlineData(@"x:\", "X:/", "X:")]
    [InlineData(@"\\.\X:", "X:", "X:")]
    [InlineData("*:", "Y:", "Y:")]
    [InlineData(null, @"Y:\", "Y:")]
    public void Drive_IsPrintedAndEndsOnUnmount(string? typed, string typedToUnmount, string letter)
    {
        using Driver driver = new(_machine, typed is null ? ["game.xci"] : ["game.xci", typed]);
        Assert.Equal($"Mounted at {letter}", driver.Announcement);
        driver.Open(@"\card.json");
        _machine.XciMount("unmount", typedToUnmount).Expect(0);
        Assert.EndsWith(WholeLife, _machine.Trace);
        driver.Finish().Expect(0, Hint);
    }

    [Fact]
    public void FolderWithATrailingBackslash_IsMadeAndRemoved()
    {
        using Driver driver = new(_machine, "game.xci", $@"{_machine.Home}\灯台\");
        Assert.Equal($@"Mounted at {_machine.Home}\灯台", driver.Announcement);
        Assert.True(Directory.Exists(_machine.At("灯台")));
        _machine.XciMount("unmount", "灯台").Expect(0);
        Assert.False(Directory.Exists(_machine.At("灯台")));
        driver.Finish().Expect(0, Hint);
    }

    [Theory]
    [InlineData(0)] // Ctrl+C
    [InlineData(1)] // Ctrl+Break
    [InlineData(2)] // The window is closed.
    public void ConsoleEvent_UnmountsWithFilesOpen(uint number)
    {
        using Driver driver = new(_machine, "game.xci", "X:");
        driver.Open(@"\card.json");
        driver.EndWith(Call.ConsoleEvent, number).Expect(0, Hint);
        Assert.EndsWith(WholeLife, _machine.Trace);
    }

    [Fact]
    public void LostVolume_EndsWithAnError()
    {
        using Driver driver = new(_machine, "game.xci", "X:");
        driver.EndWith(Call.DropVolume).Expect(6, "dropped the volume");
        Assert.EndsWith(WholeLife, _machine.Trace);
    }

    [Fact]
    public void RequestThatHangs_DoesNotHoldUpTheUnmount()
    {
        using Driver driver = new(_machine, "game.xci", "folder");
        driver.Ask(Call.Hang);
        _machine.XciMount("unmount", "folder").Expect(0);
        Assert.False(Directory.Exists(_machine.At("folder")));
        driver.Finish().Expect(0, Hint);
        Assert.EndsWith("start stop remove", _machine.Trace);
    }

    [Fact]
    public void Network_MakesAShareNamedAfterTheTitle()
    {
        using Driver driver = new(_machine, "--network", "game.xci", "X:");
        Assert.Contains("create-network", _machine.Trace);
        Assert.Matches(@"^\\XciMount-\d+\\Île 灯台$", driver.NetworkName);
        driver.Open(@"\card.json");
    }

    [Fact]
    public void WinFspBefore1_3_IsTooOld()
    {
        _machine.Variables["STAND_IN_VERSION"] = "10002";
        _machine.XciMount("game.xci", "X:").Expect(6, "WinFsp 1.2 is too old", "https://github.com/winfsp/winfsp/releases");
        _machine.Variables["STAND_IN_VERSION"] = "10003";
        using Driver driver = new(_machine, "game.xci", "X:");
        Assert.Equal("Mounted at X:", driver.Announcement);
    }

    [Fact]
    public void TwoMounts_KeepTheirOwnLetters()
    {
        using Driver first = new(_machine, "game.xci", "Y:"), second = new(_machine, "game.xci");
        Assert.Equal("Mounted at X:", second.Announcement);
        _machine.XciMount("game.xci", "y:").Expect(6, "Y: is taken");
        _machine.XciMount("unmount", "X:").Expect(0);
        second.Finish().Expect(0, Hint);
        first.Open(@"\card.json");
    }

    [Theory]
    [InlineData(true, "X:", true)]
    [InlineData(true, @"\\.\X:", false)]
    [InlineData(true, "folder", false)]
    [InlineData(false, "X:", false)]
    public void ElevatedConsole_DrawsAWarningWhereExplorerCannotSeeTheDrive(bool elevated, string place, bool warns)
    {
        using Driver driver = new(_machine, elevated, "game.xci", place);
        Machine.Finish(_machine.StartXciMount(["unmount", place], elevated: true)).Expect(0);
        Assert.Equal(warns, driver.Finish().Expect(0, Hint).Error.Contains("warning: this console is elevated"));
    }

    [Fact]
    public void DebugAndSingleThreaded_ReachWinFsp()
    {
        using Driver driver = new(_machine, "-d", "-s", "game.xci", "X:");
        Assert.Contains("create coarse stderr log mount", _machine.Trace);
    }

    [Theory]
    [InlineData(@"game.xci C:\", 6, "C: is taken")]
    [InlineData(@"game.xci C:\windows\", 6, @"C:\windows exists already. Name a folder that does not exist yet")]
    [InlineData(@"game.xci C:\no\game", 6, @"the folder C:\no does not exist")]
    [InlineData(@"game.xci \\localhost\share\game", 6, "is not on a local drive")]
    [InlineData("game.xci X: -o uid=5", 2, "-o uid=5 has no meaning on Windows")]
    [InlineData("--network game.xci folder", 2, "a network drive cannot be at")]
    [InlineData(@"-o network game.xci \\.\X:", 2, "a network drive cannot be at")]
    [InlineData("unmount X:", 6, "nothing mounted at X:")]
    [InlineData("unmount *:", 2, "names no one drive")]
    public void WrongPlaceOrOption_IsExplained(string arguments, int status, string message) =>
        _machine.XciMount(arguments.Split(' ')).Expect(status, message);

    [Theory]
    [InlineData("preflight=C000000E", "X:", "the WinFsp driver is not running", "preflight")]
    [InlineData("create=C000009A", "X:", "(0xC000009A)", "create")]
    [InlineData("mount=C000000E", "*:", "no drive letter is free", "mount stop delete")]
    [InlineData("mount=C0000022", @"\\.\X:", "needs administrator rights", "mount stop delete")]
    [InlineData("mount=C0000022", "folder", @"\folder: Access denied (0xC0000022)", "mount stop delete")]
    [InlineData("start=C000009A", "X:", "the WinFsp driver failed", WholeLife)]
    public void FailureInWinFsp_IsExplainedAndUndone(string failure, string place, string message, string lastCalls)
    {
        _machine.Variables["STAND_IN_FAIL"] = failure;
        _machine.XciMount("game.xci", place).Expect(6, message);
        Assert.EndsWith(lastCalls, _machine.Trace);
    }

    [Theory]
    [InlineData(null, "WinFsp is not installed")]
    [InlineData("removed", @"removed\bin\winfsp-x64.dll cannot be loaded")]
    [InlineData("old", "winfsp-x64.dll is too old")]
    public void MissingWinFsp_SaysWhereToGetIt(string? installed, string message)
    {
        _machine.Install(installed);
        _machine.XciMount("game.xci", "X:").Expect(6, message, "https://github.com/winfsp/winfsp/releases");
        Assert.Contains("WinFsp is not installed", _machine.XciMount("--version").Expect(0).Output);
    }

    [Fact]
    public void Version_HasWinFspsNotice() => Assert.EndsWith(
        "WinFsp 2.1\r\nWinFsp - Windows File System Proxy, Copyright (C) Bill Zissimopoulos\r\nhttps://github.com/winfsp/winfsp\r\n",
        _machine.XciMount("--version").Expect(0).Output);
}

namespace XciMount.WineTests.Support;

/// <summary>What the tests with a mouse share.</summary>
public abstract class ExplorerTest : IDisposable
{
    private protected ExplorerTest()
    {
        Screen = new Screen(Machine);
        Screen.Set("STAND_IN_PORT", Drive.Port);
    }

    private protected Machine Machine { get; } = new();

    private protected Screen Screen { get; }

    /// <summary>For the test's one mount.</summary>
    private protected Dispatcher Drive { get; } = new();

    public virtual void Dispose()
    {
        Screen.Dispose();
        Drive.Dispose();
        Machine.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Starts the program as an entry of the installed menu does.</summary>
    private protected string Choose(string verb, string name) =>
        Screen.Start($@"{Machine.ToWindows(Machine.Tool("files/xcimountw.exe"))} --explorer {verb} ""{Machine.Home}\{name}""");

    private protected void Unmount(string program)
    {
        Screen.ChooseFromIcon('u');
        Assert.Equal(0, Screen.StatusOf(program));
        Assert.EndsWith("stop delete", Machine.Trace);
    }
}

using XciMount.Shell;

namespace XciMount.Cli.Output;

/// <summary>
/// A shortcut or another file manager opens a console that would close before anyone had read the error.
/// </summary>
internal static class ExplorerWindow
{
    public static void HoldAfterFailure(string[] args, ExitStatus status)
    {
        if (!OperatingSystem.IsWindows() || status is ExitStatus.Success or ExitStatus.Interrupted)
        {
            return;
        }

        // Explorer adds dropped paths to a shortcut's options. A script that opens a window for some command must not
        // hang.
        bool isFromExplorer =
            args is [] || (Path.Exists(args[^1]) && (args[0].StartsWith('-') || Path.Exists(args[0])));
        if (isFromExplorer && Launch.OwnsConsole && !Console.IsInputRedirected && !Console.IsErrorRedirected)
        {
            StandardStreams.Error.WriteLine("Press any key to close this window.");
            _ = Console.ReadKey(intercept: true);
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Versioning;
using XciMount.Cli.Output;
using XciMount.Mounting;
using XciMount.Tree;
using XciMount.WinFsp;

namespace XciMount.Cli.Daemon;

[SupportedOSPlatform("windows")]
internal sealed class WinFspDriver : MountDriver
{
    public override bool CanDetach => false;

    public override IEnumerable<string> Describe() =>
        [$"WinFsp {WinFspMount.LibraryVersion() ?? "is not installed"}", WinFspMount.Notice, WinFspMount.Repository];

    public override IMount Mount(ImageTree tree, MountRequest request, FaultLog faults)
    {
        WinFspMount mount = new(tree, request.MountPoint, request.Options, request.SingleThreaded, faults);
        if (mount.IsHiddenFromDesktop)
        {
            Messages.Warning($"this console is elevated, so Explorer will not show {mount.MountPoint}. "
                + $@"Mount from an ordinary console, or at a folder, or at \\.\{mount.MountPoint} for all programs to see it.");
        }

        return mount;
    }

    // WinFsp lets go of a volume whether or not it is in use, so every unmount is a lazy one.
    public override void Unmount(string mountPoint, bool lazy) => WinFspMount.Unmount(mountPoint);
}

/// <summary>A start from Explorer gets a console window of its own, which would close before anyone had read the error.</summary>
internal static class ExplorerWindow
{
    // Before Main, so that it covers the help of a double click too.
    [ModuleInitializer]
    internal static void HoldOnFailure()
    {
        if (OperatingSystem.IsWindows())
        {
            AppDomain.CurrentDomain.ProcessExit += (_, _) => WaitForReader(Environment.GetCommandLineArgs()[1..]);
        }
    }

    private static void WaitForReader(string[] args)
    {
        // Explorer adds dropped paths to a shortcut's options. A script that opens a window for some command must not hang.
        bool isFromExplorer = args is [] || (Path.Exists(args[^1]) && (args[0].StartsWith('-') || Path.Exists(args[0])));
        bool hasFailed = (ExitStatus)Environment.ExitCode is not (ExitStatus.Success or ExitStatus.Interrupted);
        if (hasFailed && isFromExplorer && OperatingSystem.IsWindows() && WindowsProcess.OwnsConsole
            && !Console.IsInputRedirected && !Console.IsErrorRedirected)
        {
            StandardStreams.Error.WriteLine("Press any key to close this window.");
            _ = Console.ReadKey(intercept: true);
        }
    }
}

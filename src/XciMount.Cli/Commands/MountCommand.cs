using System.CommandLine;
using Microsoft.Extensions.Hosting.Systemd;
using XciMount.Cli.Daemon;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Libraries;
using XciMount.Tree;
using XciMount.WinFsp;

namespace XciMount.Cli.Commands;

internal sealed class MountCommand : ImageCommand
{
    private readonly Argument<string?> _mountPoint;
    private readonly Option<bool> _debug;
    private readonly Option<bool> _singleThreaded;

    public MountCommand() : base(
        "mount",
        "Show an image as read-only folders",
        OperatingSystem.IsWindows() ? "IMAGE [X: | FOLDER]" : "IMAGE MOUNTPOINT",
        $"xcimount game.xci {ExamplePlace}",
        $"xcimount --view titles --with update.nsp game.xci {ExamplePlace}",
        $"xcimount dumps {ExamplePlace}",
        $"xcimount --keys prod.keys --no-verify damaged.xci {ExamplePlace}")
    {
        _mountPoint = AddOperand("MOUNTPOINT");
        AddSwitch("--foreground", "Stay attached. The default on Windows and under systemd", "-f");
        _debug = AddSwitch("-d", "Stay attached and print each request");
        _singleThreaded = AddSwitch("-s", "Answer one request at a time");
        if (OperatingSystem.IsWindows())
        {
            AddSwitch("--network", "Make it a network drive, for programs that ask for a file's real path");
        }
    }

    public static string ExamplePlace => OperatingSystem.IsWindows() ? "X:" : "~/game";

    public override string Details => OperatingSystem.IsWindows()
        ? "A folder of dumps is shown as one folder for each game."
        : "A folder of dumps is shown as one folder for each game. To copy a game's files, mount with --view titles: "
            + "in the card view titles/*/romfs is a link, and cp -r would copy just that link.";

    /// <summary>Gets the label and the mount point in place of the console, where there is none.</summary>
    public static Action<string, string>? OnMounted { get; set; }

    protected override bool TakesOtherOptions => true;

    protected override bool LeavesWorkToADaemon(ParseResult arguments) =>
        !StaysAttached(arguments) && !Background.IsDaemon && !SystemdHelpers.IsSystemdService();

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        MountDriver driver = MountDriver.Current;
        ImageOptions options = ReadOptions(arguments);
        MountRequest request = new(
            Path.GetFullPath(options.Path),
            driver.CanDetach
                ? SystemPaths.Resolve(Require(arguments, _mountPoint), ExitStatus.MountFailed)
                : arguments.GetValue(_mountPoint),
            [.. DriverOptions(arguments)],
            arguments.GetValue(_singleThreaded));

        if (LeavesWorkToADaemon(arguments))
        {
            return Background.StartDaemon();
        }

        Background? background = StaysAttached(arguments) ? null : Background.Inherit();

        // The mount point may lie inside the library.
        string[] ownPlace =
            driver.CanDetach ? [Path.TrimEndingDirectorySeparator(Path.GetFullPath(request.MountPoint!))] : [];

        // Left open to the end of the process: a request that hangs in the image may outlive the mount.
        ImageTree tree = OpenTree(options with { Skipped = [.. options.Skipped, .. ownPlace] });
        MountHost.Run(tree, request, mountPoint =>
        {
            background?.Detach();
            if (OnMounted is { } tell)
            {
                tell(tree.Label, mountPoint);
            }
            else if (!driver.CanDetach)
            {
                StandardStreams.Output.WriteLine($"Mounted at {mountPoint}");
                StandardStreams.Flush();
                Messages.Note("Press Ctrl+C or close this window to unmount.");
            }
        });
        return ExitStatus.Success;
    }

    private bool StaysAttached(ParseResult arguments) =>
        !MountDriver.Current.CanDetach || IsSet(arguments, "foreground") || DriverOptions(arguments).Contains("debug");

    private IEnumerable<string> DriverOptions(ParseResult arguments)
    {
        foreach (string option in OtherOptions(arguments))
        {
            yield return option;
        }

        if (arguments.GetValue(_debug))
        {
            yield return "debug";
        }

        if (OperatingSystem.IsWindows() && IsSet(arguments, "network"))
        {
            yield return WinFspSettings.NetworkOption;
        }
    }
}

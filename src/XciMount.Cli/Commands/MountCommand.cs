using System.CommandLine;
using Microsoft.Extensions.Hosting.Systemd;
using XciMount.Cli.Daemon;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Libraries;
using XciMount.Tree;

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
    }

    public static string ExamplePlace => OperatingSystem.IsWindows() ? "X:" : "~/game";

    public override string Details => OperatingSystem.IsWindows()
        ? "A folder of dumps is shown as one folder for each game."
        : "A folder of dumps is shown as one folder for each game. To copy a game's files, mount with --view titles: "
            + "in the card view titles/*/romfs is a link, and cp -r would copy just that link.";

    protected override bool TakesOtherOptions => true;

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        MountDriver driver = MountDriver.Current;
        bool debug = arguments.GetValue(_debug);
        ImageOptions options = ReadOptions(arguments);
        MountRequest request = new(
            Path.GetFullPath(options.Path),
            driver.CanDetach ? SystemPaths.Resolve(Require(arguments, _mountPoint), ExitStatus.MountFailed) : arguments.GetValue(_mountPoint),
            [.. OtherOptions(arguments), .. debug ? ["debug"] : Array.Empty<string>()],
            arguments.GetValue(_singleThreaded));

        bool staysAttached = !driver.CanDetach || IsSet(arguments, "foreground") || request.Options.Contains("debug");
        Background? background = staysAttached ? null : Background.Inherit();
        if (!staysAttached && background is null && !SystemdHelpers.IsSystemdService())
        {
            return Background.StartDaemon();
        }

        // Left open to the end of the process: a request that hangs in the image may outlive the mount.
        string[] ownPlace = driver.CanDetach ? [Path.TrimEndingDirectorySeparator(Path.GetFullPath(request.MountPoint!))] : [];
        ImageTree tree = OpenTree(options with { Skipped = [.. options.Skipped, .. ownPlace] });
        MountHost.Run(tree, request, mountPoint =>
        {
            background?.Detach();
            if (!driver.CanDetach)
            {
                StandardStreams.Output.WriteLine($"Mounted at {mountPoint}");
                StandardStreams.Flush();
                Messages.Note("Press Ctrl+C or close this window to unmount.");
            }
        });
        return ExitStatus.Success;
    }
}

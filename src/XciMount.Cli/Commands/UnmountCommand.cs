using System.CommandLine;
using XciMount.Cli.Daemon;
using XciMount.Cli.Parsing;

namespace XciMount.Cli.Commands;

internal sealed class UnmountCommand : Subcommand
{
    private readonly Argument<string?> _mountPoint;
    private readonly Option<bool> _lazy;

    public UnmountCommand() : base(
        "unmount",
        OperatingSystem.IsWindows() ? "End a mount" : "End a mount, or clear a stale one",
        "MOUNTPOINT",
        $"xcimount unmount {MountCommand.ExamplePlace}")
    {
        _mountPoint = AddOperand("MOUNTPOINT");
        _lazy = AddSwitch(
            "--lazy", OperatingSystem.IsWindows() ? "Implied on Windows" : "Detach it even if it is in use", "-z");
    }

    public override ExitStatus Run(ParseResult arguments)
    {
        MountDriver.Current.Unmount(
            SystemPaths.Resolve(Require(arguments, _mountPoint), ExitStatus.MountFailed), arguments.GetValue(_lazy));
        return ExitStatus.Success;
    }
}

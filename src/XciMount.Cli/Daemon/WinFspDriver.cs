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
        WinFspSettings settings = new(request.MountPoint, request.Options) { SingleThreaded = request.SingleThreaded };
        WinFspMount mount = new(tree, settings, faults);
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

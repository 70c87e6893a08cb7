using XciMount.Fuse;
using XciMount.Mounting;
using XciMount.Tree;

namespace XciMount.Cli.Daemon;

internal sealed class FuseDriver : MountDriver
{
    public override bool CanDetach => true;

    public override IEnumerable<string> Describe() =>
        [FuseMount.LibraryVersion() is { } version ? $"libfuse {version}" : "libfuse 3 is not installed"];

    public override IMount Mount(ImageTree tree, MountRequest request, FaultLog faults)
    {
        RequireLinux();
        return new FuseMount(tree, request.Source, request.MountPoint!, request.Options, request.SingleThreaded, faults);
    }

    public override void Unmount(string mountPoint, bool lazy)
    {
        RequireLinux();
        MountPoints.Unmount(mountPoint, lazy);
    }

    private static void RequireLinux()
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new MountException("mounting needs Linux or Windows", "Use 'xcimount extract' here.");
        }
    }
}

using XciMount.Cli.Output;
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
        FuseMount mount =
            new(tree, request.Source, request.MountPoint!, request.Options, request.SingleThreaded, faults);
        if (Environment.GetEnvironmentVariable("SUDO_USER") is { Length: > 0 } caller and not "root"
            && Environment.IsPrivilegedProcess
            && !mount.IsOpenToAllUsers)
        {
            Messages.Note($"Only root can read this mount. For {caller} to read it, mount it with -o allow_other.");
        }

        return mount;
    }

    public override void Unmount(string mountPoint, bool lazy)
    {
        RequireLinux();
        if (MountPoints.Unmount(mountPoint, lazy) is { } daemon)
        {
            Messages.Warning($"{mountPoint} is unmounted, but its daemon, process {daemon}, still holds the image: "
                + "it is stopped, waits for its drive, or serves a container. Let it end before you eject the drive.");
        }
    }

    private static void RequireLinux()
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new MountException("mounting needs Linux or Windows", "Use 'xcimount extract' here.");
        }
    }
}

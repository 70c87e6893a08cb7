using XciMount.Mounting;
using XciMount.Tree;

namespace XciMount.Cli.Daemon;

/// <param name="Source">The image's full path.</param>
/// <param name="MountPoint">Null lets the driver choose, where it can.</param>
/// <param name="Options">The -o options that are the driver's.</param>
internal sealed record MountRequest(string Source, string? MountPoint, IReadOnlyList<string> Options, bool SingleThreaded);

/// <summary>This platform's way to mount.</summary>
internal abstract class MountDriver
{
    public static MountDriver Current { get; } = OperatingSystem.IsWindows() ? new WinFspDriver() : new FuseDriver();

    /// <summary>Whether a mount can go on in a daemon. If not, it stays attached and needs no mount point to be named.</summary>
    public abstract bool CanDetach { get; }

    /// <summary>Lines for --version.</summary>
    public abstract IEnumerable<string> Describe();

    /// <exception cref="MountException">So for <see cref="Unmount"/>.</exception>
    public abstract IMount Mount(ImageTree tree, MountRequest request, FaultLog faults);

    public abstract void Unmount(string mountPoint, bool lazy);
}

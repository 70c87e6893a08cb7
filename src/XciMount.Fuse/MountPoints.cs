using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using XciMount.Faults;
using XciMount.Fuse.Native;
using XciMount.Mounting;

namespace XciMount.Fuse;

/// <summary>Gets folders ready for a mount, and takes mounts off them. Needs no libfuse.</summary>
public static class MountPoints
{
    internal const string Device = "/dev/fuse";

    private const string Descriptors = "/dev/fd/";
    private const string InstallFuse = "Install the fuse3 package (on Debian: apt install fuse3).";
    private const string ChooseOwn = "Choose a folder of your own.";

    private static readonly TimeSpan s_longestEnd = TimeSpan.FromSeconds(5);

    /// <param name="lazy">Detach it now, even if it is in use. Its daemon ends when the last file is closed.</param>
    /// <returns>The daemon's process if it should have ended, and so let go of the image, but has not.</returns>
    /// <exception cref="MountException">Nothing of ours is mounted there, or it is in use.</exception>
    public static int? Unmount(string path, bool lazy)
    {
        string real = RealPath(path) ?? throw Unreachable(path, "Check the path.", "Check the path.");
        MountEntry mount = MountTable.At(real)
            ?? throw new MountException(
                $"nothing is mounted at {path}", $"List the mounts with 'findmnt -t fuse.{MountTable.Subtype}'.");
        if (!mount.IsOurs)
        {
            throw new MountException($"{path} is a mount of type {mount.Type}, not of xcimount", "Use umount for it.");
        }

        int? daemon = DaemonMark.Find(mount.Device);
        bool isLastPlace = MountTable.CountOf(mount.Device) == 1;
        if (TryDetach(real, lazy: false))
        {
            return isLastPlace && daemon is { } process && !DaemonMark.AwaitEnd(process, s_longestEnd) ? process : null;
        }

        // Only now is the daemon asked whether it lives: one that hangs must not hold up an unmount that would succeed.
        return (lazy || IsStale(real)) && TryDetach(real, lazy: true)
            ? null
            : throw new MountException(
                $"{path} is busy",
                "Close the programs and shells that use it, or detach it with 'xcimount unmount --lazy'.");
    }

    /// <summary>The real paths of all mounts that xcimount serves.</summary>
    public static string[] OurOwn() => MountTable.OurPlaces();

    /// <summary>Clears a mount that a killed daemon of ours left, and returns the real path.</summary>
    internal static string Prepare(string path, bool mayHoldFiles)
    {
        string real = RealPath(path)
            ?? throw Unreachable($"the mount point {path}", "Make the folder first, with mkdir.", ChooseOwn);
        MountEntry? below = ClearStaleMounts(path, real);
        if (below is { IsOurs: true, IsWhole: true })
        {
            throw Busy(path, "xcimount unmount");
        }

        // A look into an automounter's folder would have it start a second mount, whose files would then be in the way.
        if (below is { IsAutomounter: true } || IsFree(path, real, mayHoldFiles))
        {
            return real;
        }

        throw below is { IsFuse: true, IsWhole: true }
            ? Busy(path, "umount")
            : new MountException(
                $"the mount point {path} is not empty", "Choose an empty folder, or hide its files with -o nonempty.");
    }

    /// <exception cref="MountException">
    /// The mount would hide the library, whose images are opened only when needed.
    /// </exception>
    internal static void CheckLibraryStaysInSight(string library, string realMountPoint)
    {
        if ($"{RealPath(library)}/".StartsWith($"{realMountPoint.TrimEnd('/')}/", StringComparison.Ordinal))
        {
            throw new MountException(
                $"a mount at {realMountPoint} would hide its own library", "Choose an empty folder.");
        }
    }

    /// <summary>
    /// Whether the path is /dev/fd/N, by which mount.fuse3 with drop_privileges passes a device that it has mounted.
    /// </summary>
    /// <exception cref="MountException">
    /// The descriptor is something else, which libfuse would read and write all the same.
    /// </exception>
    internal static bool IsDescriptor(string path)
    {
        if (!path.StartsWith(Descriptors, StringComparison.Ordinal)
            || !uint.TryParse(path.AsSpan(Descriptors.Length), out uint number))
        {
            return false;
        }

        return new FileInfo($"/proc/self/fd/{number}").LinkTarget == Device
            ? true
            : throw new MountException($"{path} is not an open {Device}", "Name an empty folder as the mount point.");
    }

    /// <summary>Tells a missing or closed /dev/fuse from the other reasons why a mount can fail.</summary>
    internal static void CheckDevice()
    {
        int device = LibC.Open(Device, LibC.ReadWrite | LibC.CloseOnExec);
        if (device >= 0)
        {
            _ = LibC.Close(device);
            return;
        }

        throw Marshal.GetLastPInvokeError() is Errno.AccessDenied or Errno.NotPermitted
            ? new MountException(
                $"{Device} may not be opened by this user",
                $"As root, run 'chmod 666 {Device}', or use 'xcimount extract'.")
            : new MountException(
                $"{Device} is missing",
                $"As root, run 'modprobe fuse'. Start a container with --device {Device}. Or use 'xcimount extract'.");
    }

    /// <summary>The error for a mount that libfuse refused. It has printed its own reason.</summary>
    internal static MountException Refused(string path, bool allowsOtherUsers) => new(
        $"the system refused the mount at {path}",
        Environment.IsPrivilegedProcess ? "In a container, add --cap-add SYS_ADMIN. Or use 'xcimount extract'."
        : allowsOtherUsers ? "For -o allow_other, /etc/fuse.conf must hold the line user_allow_other."
        : "Check that you may write to the folder, and that fusermount3 from the fuse3 package is installed.");

    /// <summary>False if the mount is in use.</summary>
    /// <exception cref="MountException">It is not this user's to unmount.</exception>
    internal static bool TryDetach(string path, bool lazy)
    {
        if (LibC.Unmount(path, LibC.DoNotFollow | (lazy ? LibC.Detach : 0)) == 0)
        {
            return true;
        }

        string? reason = Marshal.GetLastPInvokeError() == Errno.NotPermitted
            ? RunFusermount(path, lazy)
            : Marshal.GetLastPInvokeErrorMessage();
        if (reason is null || reason.EndsWith("busy", StringComparison.Ordinal))
        {
            return reason is null;
        }

        throw new MountException(
            $"{path} cannot be unmounted: {reason}", "Unmount it as the user who mounted it, or as root.");
    }

    // Returns the mount that is uppermost afterwards.
    private static MountEntry? ClearStaleMounts(string path, string real)
    {
        MountEntry? mount;
        while ((mount = MountTable.At(real)) is { IsFuse: true } && IsStale(real))
        {
            if (!mount.IsOurs || !TryDetach(real, lazy: true))
            {
                throw new MountException(
                    $"{path} holds a stale mount of type {mount.Type}", "Clear it with 'fusermount3 -uz'.");
            }
        }

        return mount;
    }

    private static bool IsFree(string path, string real, bool mayHoldFiles)
    {
        if (!Directory.Exists(real))
        {
            throw new MountException($"the mount point {path} is not a folder", "Name an empty folder.");
        }

        try
        {
            return mayHoldFiles || !Directory.EnumerateFileSystemEntries(real).Any();
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw new MountException($"the mount point {path} cannot be read: {FileErrors.Describe(error)}", ChooseOwn);
        }
    }

    // For the error number that RealPath has just left.
    private static MountException Unreachable(string what, string remedyIfAbsent, string remedy) =>
        Marshal.GetLastPInvokeError() == Errno.NoEntry
            ? new MountException($"{what} does not exist", remedyIfAbsent)
            : new MountException($"{what} cannot be reached: {Marshal.GetLastPInvokeErrorMessage()}", remedy);

    private static MountException Busy(string path, string command) => new(
        $"the mount point {path} is busy: something is already mounted there",
        $"Unmount it with '{command}', or choose another folder.");

    // realpath looks into the last folder if a slash follows it, and before glibc 2.33 always. A stale mount refuses
    // that.
    private static string? RealPath(string path)
    {
        string trimmed = path.Length > 1 ? path.TrimEnd('/') : path;
        string? real = LibC.RealPath(trimmed);
        if (real is not null || Marshal.GetLastPInvokeError() != Errno.NotConnected)
        {
            return real;
        }

        string full = Path.GetFullPath(trimmed);
        string? parent = LibC.RealPath(Path.GetDirectoryName(full) ?? "/");
        return parent is null ? null : Path.Join(parent, Path.GetFileName(full));
    }

    // Not stat, which the kernel answers from its cache.
    private static bool IsStale(string path) =>
        LibC.StatVfs(path, out _) != 0
            && Marshal.GetLastPInvokeError() is Errno.NotConnected or Errno.ConnectionAborted;

    // Its complaint, or null if it succeeded.
    private static string? RunFusermount(string path, bool lazy)
    {
        try
        {
            ProcessStartInfo start =
                new("fusermount3", [lazy ? "-uz" : "-u", "--", path]) { RedirectStandardError = true };
            start.Environment["LC_ALL"] = "C";
            using Process fusermount = Process.Start(start)!;
            string complaint = fusermount.StandardError.ReadToEnd();
            fusermount.WaitForExit();
            return fusermount.ExitCode == 0 ? null : complaint.Replace(path, "it").Trim();
        }
        catch (Win32Exception)
        {
            throw new MountException("fusermount3 is not installed", InstallFuse);
        }
    }
}

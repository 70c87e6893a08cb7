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
    private const string InstallFuse = "Install the fuse3 package (on Debian: apt install fuse3).";

    /// <param name="lazy">Detach it now, even if it is in use. Its daemon ends when the last file is closed.</param>
    /// <exception cref="MountException">Nothing of ours is mounted there, or it is in use.</exception>
    public static void Unmount(string path, bool lazy)
    {
        string real = RealPath(path) ?? throw new MountException($"{path} does not exist", "Check the path.");
        MountEntry mount = MountTable.At(real)
            ?? throw new MountException($"nothing is mounted at {path}", $"List the mounts with 'findmnt -t fuse.{MountTable.Subtype}'.");
        if (!mount.IsOurs)
        {
            throw new MountException($"{path} is a mount of type {mount.Type}, not of xcimount", "Use umount for it.");
        }

        Detach(real, lazy || IsStale(real));
    }

    /// <summary>Clears a mount that a killed daemon of ours left, and returns the real path.</summary>
    internal static string Prepare(string path, bool mayHoldFiles)
    {
        string real = RealPath(path) ?? throw (Marshal.GetLastPInvokeError() == Errno.NoEntry
            ? new MountException($"the mount point {path} does not exist", "Make the folder first, with mkdir.")
            : new MountException($"the mount point {path} cannot be reached: {Marshal.GetLastPInvokeErrorMessage()}", "Choose a folder of your own."));
        while (MountTable.At(real) is { IsFuse: true } mount)
        {
            if (!IsStale(real))
            {
                throw new MountException($"the mount point {path} is busy: something is already mounted there",
                    $"Unmount it with '{(mount.IsOurs ? "xcimount unmount" : "umount")}', or choose another folder.");
            }

            if (!mount.IsOurs)
            {
                throw new MountException($"{path} holds a stale mount of type {mount.Type}", "Clear it with 'fusermount3 -uz'.");
            }

            Detach(real, lazy: true);
        }

        try
        {
            return !Directory.Exists(real) ? throw new MountException($"the mount point {path} is not a folder", "Name an empty folder.")
                : mayHoldFiles || !Directory.EnumerateFileSystemEntries(real).Any() ? real
                : throw new MountException($"the mount point {path} is not empty", "Choose an empty folder, or hide its files with -o nonempty.");
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw new MountException($"the mount point {path} cannot be read: {FileErrors.Describe(error)}", "Choose a folder of your own.");
        }
    }

    /// <summary>Tells a missing or closed /dev/fuse from the other reasons why a mount can fail.</summary>
    internal static void CheckDevice()
    {
        int device = LibC.Open("/dev/fuse", LibC.ReadWrite | LibC.CloseOnExec);
        if (device >= 0)
        {
            _ = LibC.Close(device);
            return;
        }

        throw Marshal.GetLastPInvokeError() is Errno.AccessDenied or Errno.NotPermitted
            ? new MountException("/dev/fuse may not be opened by this user", "As root, run 'chmod 666 /dev/fuse', or use 'xcimount extract'.")
            : new MountException(
                "/dev/fuse is missing", "As root, run 'modprobe fuse'. Start a container with --device /dev/fuse. Or use 'xcimount extract'.");
    }

    /// <summary>The error for a mount that libfuse refused. It has printed its own reason.</summary>
    internal static MountException Refused(string path, bool allowsOtherUsers) => new(
        $"the system refused the mount at {path}",
        Environment.IsPrivilegedProcess ? "In a container, add --cap-add SYS_ADMIN. Or use 'xcimount extract'."
        : allowsOtherUsers ? "For -o allow_other, /etc/fuse.conf must hold the line user_allow_other."
        : "Check that you may write to the folder, and that fusermount3 from the fuse3 package is installed.");

    // A trailing slash would make realpath look into a stale mount.
    private static string? RealPath(string path) => LibC.RealPath(path.Length > 1 ? path.TrimEnd('/') : path);

    // Not stat, which the kernel answers from its cache.
    private static bool IsStale(string path) =>
        LibC.StatVfs(path, out _) != 0 && Marshal.GetLastPInvokeError() is Errno.NotConnected or Errno.ConnectionAborted;

    private static void Detach(string path, bool lazy)
    {
        if (LibC.Unmount(path, LibC.DoNotFollow | (lazy ? LibC.Detach : 0)) == 0)
        {
            return;
        }

        string? reason = Marshal.GetLastPInvokeError() == Errno.NotPermitted ? RunFusermount(path, lazy) : Marshal.GetLastPInvokeErrorMessage();
        if (reason is not null)
        {
            throw reason.Contains("busy", StringComparison.OrdinalIgnoreCase)
                ? new MountException($"{path} is busy", "Close the programs and shells that use it, or detach it with 'xcimount unmount --lazy'.")
                : new MountException($"{path} cannot be unmounted: {reason}", "Unmount it as the user who mounted it, or as root.");
        }
    }

    // Its complaint, or null if it succeeded.
    private static string? RunFusermount(string path, bool lazy)
    {
        try
        {
            ProcessStartInfo start = new("fusermount3", [lazy ? "-uz" : "-u", "--", path]) { RedirectStandardError = true };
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

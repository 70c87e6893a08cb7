using System.Diagnostics;
using XciMount.Faults;
using XciMount.Fuse.Native;

namespace XciMount.Fuse;

/// <summary>
/// Lets one process find the daemon of a mount without asking it, since it may hang. The daemon locks the byte of
/// /dev/fuse that has its mount's number, and the kernel tells anyone who holds a lock.
/// </summary>
internal static unsafe class DaemonMark
{
    private const int PollMilliseconds = 2;

    public static void Set(int fuseDescriptor, string mountDevice)
    {
        FileLock mark = new(FileLock.Shared, ByteOf(mountDevice));
        _ = LibC.ControlLock(fuseDescriptor, LibC.SetLock, &mark);
    }

    /// <summary>The daemon's process, or null if it is dead or out of sight, as in another container.</summary>
    public static int? Find(string mountDevice)
    {
        int descriptor = LibC.Open(MountPoints.Device, LibC.ReadWrite | LibC.CloseOnExec);
        if (descriptor < 0)
        {
            return null;
        }

        FileLock probe = new(FileLock.Exclusive, ByteOf(mountDevice));
        bool isMarked = LibC.ControlLock(descriptor, LibC.GetLock, &probe) == 0 && probe.Type == FileLock.Shared;
        _ = LibC.Close(descriptor);
        return isMarked && probe.Process > 0 ? probe.Process : null;
    }

    /// <summary>Waits until the process has closed all its files. False if it has not in time.</summary>
    public static bool AwaitEnd(int process, TimeSpan patience)
    {
        for (long start = Stopwatch.GetTimestamp(); !HasEnded(process); Thread.Sleep(PollMilliseconds))
        {
            if (Stopwatch.GetElapsedTime(start) > patience)
            {
                return false;
            }
        }

        return true;
    }

    // The files belong to the last thread to leave, and a parent may be slow to collect the first.
    private static bool HasEnded(int process)
    {
        try
        {
            string status = File.ReadAllText($"/proc/{process}/status");
            return status.Contains("\nState:\tZ") && status.Contains("\nThreads:\t1\n");
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return true;
        }
    }

    // FUSE mounts all have the major number 0.
    private static long ByteOf(string mountDevice) => long.Parse(mountDevice.AsSpan(mountDevice.IndexOf(':') + 1));
}

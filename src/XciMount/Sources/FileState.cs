using Microsoft.Win32.SafeHandles;
using XciMount.Sources.Native;

namespace XciMount.Sources;

/// <summary>What changes when an open file is written, renamed or deleted, and differs between two files.</summary>
/// <param name="Changed">The time of the last change of any kind on Linux, and elsewhere that of creation.</param>
internal readonly record struct FileState(ulong Device, ulong Inode, long Size, long Modified, long Changed)
{
    /// <summary>Whether the state is exact, and can be had after every read for next to nothing.</summary>
    public static bool IsCheap => OperatingSystem.IsLinux();

    /// <param name="mayAskServer">False is satisfied with what a network file system remembers.</param>
    public static FileState Of(SafeFileHandle handle, bool mayAskServer = true)
    {
        if (!OperatingSystem.IsLinux())
        {
            long size = RandomAccess.GetLength(handle);
            long modified = Nanoseconds(File.GetLastWriteTimeUtc(handle));
            long created = Nanoseconds(File.GetCreationTimeUtc(handle));
            return new FileState(Device: 0, Inode: 0, size, modified, created);
        }

        FileStatus status = Descriptors.StatusOf(handle, mayAskServer);
        long changed = status.Changed.TotalNanoseconds;
        return new FileState(status.Device, status.Inode, status.Size, status.Modified.TotalNanoseconds, changed);
    }

    private static long Nanoseconds(DateTime time) => (time - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;
}

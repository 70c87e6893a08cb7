using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace XciMount.Sources.Native;

/// <summary>Has Linux read parts of a file into its cache, with no buffer and no waiting thread of ours.</summary>
internal static partial class PageCache
{
    private const string Library = "libc";
    private const int WillNeed = 3;
    private const int Readable = 1;
    private const int Shared = 1;
    private const nint NotMapped = -1;

    // One piece of advice reads no more than the drive's read-ahead, which is this by default.
    private const int LongestAdvice = 128 << 10;

    /// <summary>
    /// False for a FUSE file with direct_io, which would be fetched twice. Only such a file cannot be mapped.
    /// </summary>
    public static bool Serves(SafeFileHandle handle)
    {
        nint address = Map(address: 0, length: 1, Readable, Shared, handle, offset: 0);
        return address != NotMapped && Unmap(address, length: 1) == 0;
    }

    public static void Request(SafeFileHandle handle, long offset, int length)
    {
        // Advice that starts inside a page would touch one page too many, and lose its last.
        long end = offset + length;
        for (long start = offset - offset % Environment.SystemPageSize; start < end; start += LongestAdvice)
        {
            _ = Advise(handle, start, Math.Min(end - start, LongestAdvice), WillNeed);
        }
    }

    [LibraryImport(Library, EntryPoint = "posix_fadvise")]
    private static partial int Advise(SafeFileHandle handle, long offset, long length, int advice);

    [LibraryImport(Library, EntryPoint = "mmap")]
    private static partial nint Map(
        nint address, nuint length, int protection, int flags, SafeFileHandle handle, long offset);

    [LibraryImport(Library, EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);
}

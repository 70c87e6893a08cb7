using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace XciMount.Sources.Native;

/// <summary>
/// What Linux tells about open files and the base library does not. The numbers are alike on x64 and arm64.
/// </summary>
internal static partial class Descriptors
{
    private const string Library = "libc";

    private const int OfDescriptor = 0x1000;
    private const int WithoutAskingServer = 0x4000;

    // Only the kind, two times, inode and size: a file system may have to ask its server again for the others.
    private const uint StateFields = 0x3C1;

    private const int OpenFilesResource = 7;

    /// <summary>How many descriptors the process may hold.</summary>
    public static ulong Limit => GetLimits(OpenFilesResource, out ResourceLimits limits) == 0 ? limits.Current : 0;

    /// <param name="mayAskServer">
    /// False is satisfied with what a network file system remembers, and never waits.
    /// </param>
    /// <exception cref="IOException">The descriptor leads nowhere any more.</exception>
    public static FileStatus StatusOf(SafeFileHandle handle, bool mayAskServer)
    {
        int flags = mayAskServer ? OfDescriptor : OfDescriptor | WithoutAskingServer;
        if (Query(handle, path: 0, flags, StateFields, out FileStatus status) == 0)
        {
            return status;
        }

        int error = Marshal.GetLastPInvokeError();
        throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
    }

    [LibraryImport(Library, EntryPoint = "statx", SetLastError = true)]
    private static partial int Query(
        SafeFileHandle handle, in byte path, int flags, uint fields, out FileStatus status);

    [LibraryImport(Library, EntryPoint = "getrlimit")]
    private static partial int GetLimits(int resource, out ResourceLimits limits);

    private readonly record struct ResourceLimits(ulong Current, ulong Highest);
}

using System.Runtime.InteropServices;

namespace XciMount.Fuse.Native;

/// <summary>Error numbers, which Linux has alike on x64 and arm64. So are the flags in <see cref="LibC"/>.</summary>
internal static class Errno
{
    public const int NotPermitted = 1;
    public const int NoEntry = 2;
    public const int Interrupted = 4;
    public const int Io = 5;
    public const int TryAgain = 11;
    public const int AccessDenied = 13;
    public const int Invalid = 22;
    public const int ReadOnly = 30;
    public const int NotImplemented = 38;
    public const int NoData = 61;
    public const int ConnectionAborted = 103;
    public const int NotConnected = 107;
    public const int Stale = 116;
    public const int NoKey = 126;
}

[StructLayout(LayoutKind.Sequential)]
internal struct PollDescriptor(int descriptor)
{
    public const short Readable = 1;
    public const short Failed = 8;

    public int Descriptor = descriptor;
    public short Events = Readable;
    public short ReturnedEvents;
}

/// <summary>struct flock, for one byte.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FileLock(short type, long offset)
{
    public const short Shared = 0;
    public const short Exclusive = 1;

    public short Type = type;
    public short Whence;
    public long Start = offset;
    public long Length = 1;
    public int Process;
}

internal static unsafe partial class LibC
{
    public const int ReadWrite = 2;
    public const int NonBlocking = 0x800;
    public const int CloseOnExec = 0x80000;
    public const int SetStatusFlags = 4;
    public const int GetLock = 5;
    public const int SetLock = 6;
    public const int DuplicateToClose = 1030;
    public const int Detach = 2;
    public const int DoNotFollow = 8;

    private const string Library = "libc";

    [LibraryImport(Library, EntryPoint = "getuid")]
    public static partial uint UserId();

    [LibraryImport(Library, EntryPoint = "getgid")]
    public static partial uint GroupId();

    [LibraryImport(Library, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "fcntl")]
    public static partial int Control(int descriptor, int command, int argument);

    [LibraryImport(Library, EntryPoint = "fcntl")]
    public static partial int ControlLock(int descriptor, int command, FileLock* fileLock);

    [LibraryImport(Library, EntryPoint = "dup3")]
    public static partial int Duplicate(int from, int to, int flags);

    [LibraryImport(Library, EntryPoint = "pipe2")]
    public static partial int NewPipe(int* ends, int flags);

    [LibraryImport(Library, EntryPoint = "read")]
    public static partial nint Read(int descriptor, byte* bytes, nint count);

    [LibraryImport(Library, EntryPoint = "write")]
    public static partial nint Write(int descriptor, byte* bytes, nint count);

    [LibraryImport(Library, EntryPoint = "eventfd", SetLastError = true)]
    public static partial int NewEvent(uint initial, int flags);

    [LibraryImport(Library, EntryPoint = "eventfd_write")]
    public static partial int SignalEvent(int descriptor, ulong value);

    [LibraryImport(Library, EntryPoint = "poll")]
    public static partial int Poll(PollDescriptor* descriptors, nuint count, int timeoutMilliseconds);

    [LibraryImport(Library, EntryPoint = "statvfs", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial int StatVfs(string path, out StatVfs volume);

    [LibraryImport(Library, EntryPoint = "umount2", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial int Unmount(string path, int flags);

    /// <summary>Null, with the error number set, if a part of the path is missing.</summary>
    [LibraryImport(Library, EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial string? RealPath(string path, nint buffer = 0);
}

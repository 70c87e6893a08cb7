using System.Runtime.InteropServices;

namespace XciMount.Fuse.Native;

/// <summary>struct fuse_args.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FuseArguments
{
    public int Count;
    public nint Values;
    public int IsAllocated;
}

/// <summary>struct fuse_buf, with room for the field that 3.17 appends.</summary>
[StructLayout(LayoutKind.Explicit, Size = 64)]
internal unsafe struct FuseBuffer
{
    /// <summary>Allocated by libfuse with malloc on the first receive.</summary>
    [FieldOffset(16)] public void* Memory;
}

/// <summary>struct fuse_bufvec with one buffer in memory, and with room for the field that 3.17 appends.</summary>
[StructLayout(LayoutKind.Explicit, Size = 88)]
internal unsafe struct FuseBufferVector
{
    [FieldOffset(0)] public nuint Count;
    [FieldOffset(24)] public nuint Size;
    [FieldOffset(40)] public void* Memory;
}

/// <summary>The start of struct fuse_ctx.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct FuseContext
{
    [FieldOffset(8)] public int Thread;
}

/// <summary>The start of struct fuse_conn_info. Only libfuse's own instance is ever touched.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct FuseConnection
{
    [FieldOffset(20)] public Capabilities Capable;

    /// <summary>From 3.17 libfuse converts this to want_ext, which must then be left alone.</summary>
    [FieldOffset(24)] public Capabilities Want;

    [FieldOffset(28)] public uint MaxBackground;
}

[Flags]
internal enum Capabilities : uint
{
    AsyncRead = 1 << 0,
    ExportSupport = 1 << 4,
    SpliceRead = 1 << 9,
    AutoInvalidateData = 1 << 12,
    ReadDirPlusAuto = 1 << 14,
    AsyncDirectIo = 1 << 15,
    NoOpenSupport = 1 << 17,
    ParallelDirectoryOperations = 1 << 18,
    CacheSymlinks = 1 << 23,
    NoOpenDirSupport = 1 << 24,
}

/// <summary>The start of struct fuse_file_info. The bits above keep_cache have moved between versions.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FuseFileInfo
{
    public const uint KeepCache = 1 << 2;

    public int OpenFlags;
    public uint Bits;
}

/// <summary>struct fuse_lowlevel_ops through lseek: older libraries warn of a longer one.</summary>
[StructLayout(LayoutKind.Explicit, Size = 44 * 8)]
internal unsafe struct FuseOperations
{
    [FieldOffset(0 * 8)] public delegate* unmanaged<nint, FuseConnection*, void> Init;
    [FieldOffset(2 * 8)] public delegate* unmanaged<nint, ulong, byte*, void> Lookup;
    [FieldOffset(4 * 8)] public delegate* unmanaged<nint, ulong, FuseFileInfo*, void> GetAttr;
    [FieldOffset(6 * 8)] public delegate* unmanaged<nint, ulong, void> ReadLink;
    [FieldOffset(14 * 8)] public delegate* unmanaged<nint, ulong, FuseFileInfo*, void> Open;
    [FieldOffset(15 * 8)] public delegate* unmanaged<nint, ulong, nuint, long, FuseFileInfo*, void> Read;
    [FieldOffset(20 * 8)] public delegate* unmanaged<nint, ulong, FuseFileInfo*, void> OpenDir;
    [FieldOffset(21 * 8)] public delegate* unmanaged<nint, ulong, nuint, long, FuseFileInfo*, void> ReadDir;
    [FieldOffset(24 * 8)] public delegate* unmanaged<nint, ulong, void> StatFs;
    [FieldOffset(27 * 8)] public delegate* unmanaged<nint, ulong, nuint, void> ListXattr;
    [FieldOffset(41 * 8)] public delegate* unmanaged<nint, ulong, nuint, long, FuseFileInfo*, void> ReadDirPlus;

    // These are only refused, for which their first argument is enough.
    [FieldOffset(5 * 8)] public delegate* unmanaged<nint, void> SetAttr;
    [FieldOffset(7 * 8)] public delegate* unmanaged<nint, void> MkNod;
    [FieldOffset(8 * 8)] public delegate* unmanaged<nint, void> MkDir;
    [FieldOffset(9 * 8)] public delegate* unmanaged<nint, void> Unlink;
    [FieldOffset(10 * 8)] public delegate* unmanaged<nint, void> RmDir;
    [FieldOffset(11 * 8)] public delegate* unmanaged<nint, void> Symlink;
    [FieldOffset(12 * 8)] public delegate* unmanaged<nint, void> Rename;
    [FieldOffset(13 * 8)] public delegate* unmanaged<nint, void> Link;
    [FieldOffset(16 * 8)] public delegate* unmanaged<nint, void> Write;
}

/// <summary>struct statvfs, which is the same on x64 and arm64.</summary>
[StructLayout(LayoutKind.Explicit, Size = 112)]
internal struct StatVfs
{
    [FieldOffset(0)] public ulong BlockSize;
    [FieldOffset(8)] public ulong FragmentSize;
    [FieldOffset(16)] public ulong Blocks;
    [FieldOffset(40)] public ulong Files;
    [FieldOffset(80)] public ulong NameMax;
}

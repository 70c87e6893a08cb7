using System.Runtime.InteropServices;

namespace XciMount.WinFsp.Native;

// WinFsp's structures for 64-bit Windows. Members that a read-only volume leaves at zero are left out.

[Flags]
internal enum VolumeFlags : uint
{
    CasePreservedNames = 1 << 1,
    UnicodeOnDisk = 1 << 2,
    PersistentAcls = 1 << 3,
    ReadOnlyVolume = 1 << 9,
    PostCleanupWhenModifiedOnly = 1 << 10,
    PassQueryDirectoryFileName = 1 << 13,
    FullContext = 1 << 17,
}

/// <summary>FSP_FSCTL_VOLUME_PARAMS.</summary>
[StructLayout(LayoutKind.Explicit, Size = 504)]
internal unsafe struct VolumeParameters
{
    public const int NameCapacity = 16;
    public const int PrefixCapacity = 192;

    [FieldOffset(0)] public ushort Version;
    [FieldOffset(2)] public ushort SectorSize;
    [FieldOffset(4)] public ushort SectorsPerAllocationUnit;
    [FieldOffset(6)] public ushort MaxComponentLength;
    [FieldOffset(8)] public long CreationTime;
    [FieldOffset(16)] public uint SerialNumber;
    [FieldOffset(32)] public uint FileInfoTimeout;
    [FieldOffset(36)] public VolumeFlags Flags;
    [FieldOffset(40)] public fixed char Prefix[PrefixCapacity];
    [FieldOffset(424)] public fixed char FileSystemName[NameCapacity];
}

/// <summary>FSP_FSCTL_VOLUME_INFO.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct VolumeInfo
{
    public const int LabelCapacity = 32;

    public long TotalSize;
    public long FreeSize;
    public ushort LabelBytes;
    public fixed char Label[LabelCapacity];
}

/// <summary>FSP_FSCTL_FILE_INFO.</summary>
[StructLayout(LayoutKind.Explicit, Size = 72)]
internal struct NodeInfo
{
    [FieldOffset(0)] public FileAttributes Attributes;
    [FieldOffset(8)] public long AllocationSize;
    [FieldOffset(16)] public long Size;
    [FieldOffset(24)] public long CreationTime;
    [FieldOffset(32)] public long AccessTime;
    [FieldOffset(40)] public long WriteTime;
    [FieldOffset(48)] public long ChangeTime;
    [FieldOffset(56)] public ulong IndexNumber;
}

/// <summary>FSP_FSCTL_OPEN_FILE_INFO.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct OpenInfo
{
    public NodeInfo Node;
    public char* TruePath;

    /// <summary>The capacity on the way in, the length on the way out.</summary>
    public ushort TruePathBytes;
}

/// <summary>FSP_FSCTL_DIR_INFO. The name follows it.</summary>
[StructLayout(LayoutKind.Explicit, Size = 104)]
internal struct EntryHeader
{
    /// <summary>With the name, without padding.</summary>
    [FieldOffset(0)] public ushort Size;
    [FieldOffset(8)] public NodeInfo Node;
}

/// <summary>FSP_FSCTL_TRANSACT_FULL_CONTEXT: two numbers that the driver keeps for an open file and hands back.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct OpenFile(ulong Id, long PathLength);

/// <summary>The start of an FSP_FSCTL_TRANSACT_REQ that opens a file.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct OpenRequest
{
    [FieldOffset(48)] public uint DesiredAccess;

    /// <summary>What the caller asked for and needs no check for, as a program that restores backups.</summary>
    [FieldOffset(52)] public uint AccessByPrivilege;
}

/// <summary>The start of FSP_FILE_SYSTEM, which WinFsp allocates.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct FileSystem
{
    [FieldOffset(8)] public nint UserContext;
}

/// <summary>FSP_FILE_SYSTEM_INTERFACE. WinFsp refuses a request whose slot is null.</summary>
[StructLayout(LayoutKind.Explicit, Size = 512)]
internal unsafe struct CallbackTable
{
    [FieldOffset(0)] public delegate* unmanaged<FileSystem*, VolumeInfo*, NtStatus> GetVolumeInfo;
    [FieldOffset(16)] public delegate* unmanaged<FileSystem*, char*, FileAttributes*, byte*, nuint*, NtStatus> GetSecurityByName;
    [FieldOffset(24)] public delegate* unmanaged<NtStatus> Create;
    [FieldOffset(32)] public delegate* unmanaged<FileSystem*, char*, uint, uint, OpenFile*, OpenInfo*, NtStatus> Open;
    [FieldOffset(40)] public delegate* unmanaged<NtStatus> Overwrite;
    [FieldOffset(56)] public delegate* unmanaged<FileSystem*, OpenFile*, void> Close;
    [FieldOffset(64)] public delegate* unmanaged<FileSystem*, OpenFile*, byte*, ulong, uint, uint*, NtStatus> Read;
    [FieldOffset(72)] public delegate* unmanaged<NtStatus> Write;
    [FieldOffset(80)] public delegate* unmanaged<FileSystem*, OpenFile*, NodeInfo*, NtStatus> Flush;
    [FieldOffset(88)] public delegate* unmanaged<FileSystem*, OpenFile*, NodeInfo*, NtStatus> GetFileInfo;
    [FieldOffset(128)] public delegate* unmanaged<FileSystem*, OpenFile*, byte*, nuint*, NtStatus> GetSecurity;
    [FieldOffset(144)] public delegate* unmanaged<FileSystem*, OpenFile*, char*, char*, byte*, uint, uint*, NtStatus> ReadDirectory;
    [FieldOffset(192)] public delegate* unmanaged<FileSystem*, OpenFile*, char*, byte*, NtStatus> GetDirInfoByName;
    [FieldOffset(256)] public delegate* unmanaged<FileSystem*, byte, void> DispatcherStopped;
}

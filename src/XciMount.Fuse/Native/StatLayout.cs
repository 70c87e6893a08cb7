using System.Runtime.InteropServices;

namespace XciMount.Fuse.Native;

/// <summary>Where the fields of struct stat lie. Those that are not members lie alike on x64 and arm64.</summary>
internal sealed record StatLayout(int Size, int LinkCount, int Mode, int UserId, int GroupId)
{
    public const int Inode = 8;
    public const int FileSize = 48;
    public const int BlockSize = 56;
    public const int Blocks = 64;
    public const int AccessTime = 72;
    public const int ModificationTime = 88;
    public const int ChangeTime = 104;

    /// <summary>In struct fuse_entry_param the stat follows the inode number and its generation.</summary>
    public const int StatInEntry = 16;

    /// <summary>Room for a fuse_entry_param of either layout.</summary>
    public const int LargestEntry = 176;

    public static StatLayout X64 { get; } = new(Size: 144, LinkCount: 16, Mode: 24, UserId: 28, GroupId: 32);

    public static StatLayout Arm64 { get; } = new(Size: 128, LinkCount: 20, Mode: 16, UserId: 24, GroupId: 28);

    public static StatLayout Current { get; } = RuntimeInformation.ProcessArchitecture == Architecture.Arm64
        ? Arm64
        : X64;

    public int AttributeTimeoutInEntry => StatInEntry + Size;

    public int NameTimeoutInEntry => AttributeTimeoutInEntry + sizeof(double);
}

using System.Runtime.InteropServices;
using XciMount.WinFsp.Native;

namespace XciMount.Tests.WinFsp;

/// <summary>The numbers were measured from WinFsp's own headers, for x64.</summary>
public sealed class LayoutTests
{
    [Theory]
    [InlineData(typeof(VolumeParameters), 504, "Version 0, SectorSize 2, SectorsPerAllocationUnit 4, MaxComponentLength 6, CreationTime 8, "
        + "SerialNumber 16, FileInfoTimeout 32, Flags 36, Prefix 40, FileSystemName 424")]
    [InlineData(typeof(VolumeInfo), 88, "TotalSize 0, FreeSize 8, LabelBytes 16, Label 18")]
    [InlineData(typeof(NodeInfo), 72, "Attributes 0, AllocationSize 8, Size 16, CreationTime 24, AccessTime 32, WriteTime 40, "
        + "ChangeTime 48, IndexNumber 56")]
    [InlineData(typeof(OpenInfo), 88, "Node 0, TruePath 72, TruePathBytes 80")]
    [InlineData(typeof(EntryHeader), 104, "Size 0, Node 8")]
    [InlineData(typeof(OpenFile), 16, "")]
    [InlineData(typeof(OpenRequest), 56, "DesiredAccess 48, AccessByPrivilege 52")]
    [InlineData(typeof(FileSystem), 16, "UserContext 8")]
    [InlineData(typeof(CallbackTable), 512, "GetVolumeInfo 0, GetSecurityByName 16, Create 24, Open 32, Overwrite 40, Close 56, Read 64, "
        + "Write 72, Flush 80, GetFileInfo 88, GetSecurity 128, ReadDirectory 144, GetDirInfoByName 192, DispatcherStopped 256")]
    public void Structure_HasWinFspsSizeAndOffsets(Type type, int size, string offsets)
    {
        Assert.Equal(size, System.Runtime.CompilerServices.RuntimeHelpers.SizeOf(type.TypeHandle));
        Assert.Equal(offsets, string.Join(", ", type.GetFields()
            .Where(field => !field.IsStatic)
            .Select(field => $"{field.Name} {Marshal.OffsetOf(type, field.Name)}")));
    }

    [Fact]
    public void VolumeFlags_HaveWinFspsMasks() => Assert.Equal(
        "CasePreservedNames 2, UnicodeOnDisk 4, PersistentAcls 8, ReadOnlyVolume 200, PostCleanupWhenModifiedOnly 400, "
        + "PassQueryDirectoryFileName 2000, FullContext 20000",
        string.Join(", ", Enum.GetValues<VolumeFlags>().Select(flag => $"{flag} {(uint)flag:X}")));
}

using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace XciMount.EndToEnd.Mounts;

/// <summary>The file handles by which an NFS server names files to its clients.</summary>
public sealed partial class FileHandleTests : MountTest
{
    private const int CurrentFolder = -100;
    private const int CloseOnExec = 0x80000;
    private const int Estale = 116;
    private const string Deep = "a/b/c/deep file ü日本.bin";

    public FileHandleTests() => Privileges.RequireRoot("to open files by handle");

    [Fact]
    public void Handles_OpenAfterTheKernelHasForgottenTheInodes()
    {
        LiveMount mount = Mount("-d");
        byte[] file = HandleOf(mount.At($"{RomFs}/{Deep}"));
        byte[] folder = HandleOf(mount.At($"{RomFs}/a/b"));

        // A remount drops this mount's unused inodes, and no other's.
        Sh("mount -i -o remount,ro mnt");
        AssertOpen(mount, file, folder);
        Assert.Matches(@"(?s)FORGET.*LOOKUP", mount.Stop());
    }

    [Fact]
    public void Handles_OpenOnTheNextMount()
    {
        LiveMount first = Mount();
        byte[] file = HandleOf(first.At($"{RomFs}/{Deep}"));
        byte[] folder = HandleOf(first.At($"{RomFs}/a/b"));
        first.Stop();

        LiveMount second = Mount();
        AssertOpen(second, file, folder);
        Assert.Equal("", second.Stop());
    }

    [Theory]
    [InlineData(0u, 100_000u)]
    [InlineData(100_000u, 1u)]
    [InlineData(uint.MaxValue, uint.MaxValue)]
    [InlineData(null, 0u)]
    [InlineData(null, 0x7FFF_FFF0u)]
    [InlineData(null, uint.MaxValue)]
    public void UnknownInode_IsStale(uint? high, uint low)
    {
        LiveMount mount = Mount();

        // FUSE's handle follows its size and type: the inode number's high half, then its low half.
        byte[] handle = HandleOf(mount.At($"{RomFs}/hello.txt"));
        BitConverter.TryWriteBytes(handle.AsSpan(8), high ?? BitConverter.ToUInt32(handle, 8));
        BitConverter.TryWriteBytes(handle.AsSpan(12), low);

        Assert.Equal(Estale, Assert.Throws<IOException>(() => Open(mount, handle)).HResult);
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));
        Assert.Equal("", mount.Stop());
    }

    private static void AssertOpen(LiveMount mount, byte[] file, byte[] folder)
    {
        // The kernel can name a folder only by asking for each parent in turn.
        using SafeFileHandle openFolder = Open(mount, folder);
        Assert.Equal(mount.At($"{RomFs}/a/b"), new FileInfo($"/proc/self/fd/{openFolder.DangerousGetHandle()}").LinkTarget);

        using SafeFileHandle openFile = Open(mount, file);
        byte[] bytes = new byte[8192];
        AssertSame(Files[Deep], bytes.AsSpan(0, RandomAccess.Read(openFile, bytes, 0)));
    }

    private static byte[] HandleOf(string path)
    {
        byte[] handle = [128, .. new byte[135]];
        Assert.Equal(0, NameToHandle(CurrentFolder, path, handle, out _, 0));
        return handle;
    }

    private static SafeFileHandle Open(LiveMount mount, byte[] handle)
    {
        using SafeFileHandle root = new(OpenPath(mount.Root, CloseOnExec), ownsHandle: true);
        int descriptor = OpenByHandle((int)root.DangerousGetHandle(), handle, CloseOnExec);
        return descriptor >= 0 ? new(descriptor, ownsHandle: true) : throw new IOException(null, Marshal.GetLastPInvokeError());
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenPath(string path, int flags);

    [LibraryImport("libc", EntryPoint = "name_to_handle_at", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int NameToHandle(int folder, string path, Span<byte> handle, out int mountId, int flags);

    [LibraryImport("libc", EntryPoint = "open_by_handle_at", SetLastError = true)]
    private static partial int OpenByHandle(int mount, ReadOnlySpan<byte> handle, int flags);
}

using XciMount.Fuse.Native;

namespace XciMount.Fuse;

internal enum Operation
{
    Lookup,
    GetAttributes,
    ReadLink,
    OpenFile,
    OpenFolder,
    Read,
    ListNames,
    ListEntries,
    DescribeVolume,
    ListExtendedAttributes,
}

/// <summary>
/// One request of the kernel. The pointers are libfuse's and last until the callback returns. A reply fails only if the
/// mount is gone, and is dropped if another thread has answered. Either way nobody waits for it.
/// </summary>
internal readonly unsafe struct Request(Operation operation, nint handle, ulong inode, int size = 0, long offset = 0)
{
    public Operation Operation => operation;

    public nint Handle => handle;

    public ulong Inode => inode;

    public int Size => size;

    public long Offset => offset;

    public byte* Name { get; init; }

    public FuseFileInfo* File { get; init; }

    public Worker Worker { get; } = Worker.Current!;

    public void Refuse(int error) => End(Worker.TryClaim() ? LibFuse.ReplyError(handle, error) : 0);

    public void Reply(ReadOnlySpan<byte> bytes) =>
        End(Worker.TryClaim() ? LibFuse.ReplyBytes(handle, bytes, (nuint)bytes.Length) : 0);

    public void ReplyEntry(byte* entry) => End(Worker.TryClaim() ? LibFuse.ReplyEntry(handle, entry) : 0);

    public void ReplyAttributes(byte* stat, double timeout) =>
        End(Worker.TryClaim() ? LibFuse.ReplyAttributes(handle, stat, timeout) : 0);

    public void ReplyLink(string target) => End(Worker.TryClaim() ? LibFuse.ReplyLink(handle, target) : 0);

    public void ReplyOpen() => End(Worker.TryClaim() ? LibFuse.ReplyOpen(handle, File) : 0);

    public void ReplyVolume(StatVfs* volume) => End(Worker.TryClaim() ? LibFuse.ReplyVolume(handle, volume) : 0);

    public void ReplyNamesSize(nuint bytes) => End(Worker.TryClaim() ? LibFuse.ReplyExtendedSize(handle, bytes) : 0);

    private void End(int _) => Worker.End();
}

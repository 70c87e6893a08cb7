using System.Runtime.InteropServices;
using XciMount.Fuse.Native;

namespace XciMount.Fuse;

/// <summary>
/// The functions that libfuse calls. Each that can throw passes through <see cref="Serve"/>, so no exception crosses into
/// native code and every request is answered.
/// </summary>
internal static unsafe class FuseCallbacks
{
    /// <summary>Replies to the request as its last act, or throws without having replied.</summary>
    private delegate void Handler(FuseAdapter adapter, Request request);

    public static FuseOperations Operations => new()
    {
        Init = &Init,
        Lookup = &Lookup,
        GetAttr = &GetAttr,
        ReadLink = &ReadLink,
        Open = &Open,
        Read = &Read,
        OpenDir = &OpenDir,
        ReadDir = &ReadDir,
        StatFs = &StatFs,
        ReadDirPlus = &ReadDirPlus,
        SetAttr = &RefuseChange,
        MkNod = &RefuseChange,
        MkDir = &RefuseChange,
        Unlink = &RefuseChange,
        RmDir = &RefuseChange,
        Symlink = &RefuseChange,
        Rename = &RefuseChange,
        Link = &RefuseChange,
        Write = &RefuseChange,
    };

    [UnmanagedCallersOnly]
    private static void Init(nint userData, FuseConnection* connection) => AdapterOf(userData).Negotiate(ref *connection);

    [UnmanagedCallersOnly]
    private static void Lookup(nint handle, ulong parent, byte* name) =>
        Serve(new Request(handle, parent) { Name = name }, static (adapter, request) => adapter.Lookup(request));

    [UnmanagedCallersOnly]
    private static void GetAttr(nint handle, ulong inode, FuseFileInfo* file) =>
        Serve(new Request(handle, inode), static (adapter, request) => adapter.GetAttributes(request));

    [UnmanagedCallersOnly]
    private static void ReadLink(nint handle, ulong inode) =>
        Serve(new Request(handle, inode), static (adapter, request) => adapter.ReadLink(request));

    [UnmanagedCallersOnly]
    private static void Open(nint handle, ulong inode, FuseFileInfo* file) =>
        Serve(new Request(handle, inode) { File = file },
            static (adapter, request) => adapter.Open(request, Capabilities.NoOpenSupport));

    [UnmanagedCallersOnly]
    private static void OpenDir(nint handle, ulong inode, FuseFileInfo* file) =>
        Serve(new Request(handle, inode) { File = file },
            static (adapter, request) => adapter.Open(request, Capabilities.NoOpenDirSupport));

    [UnmanagedCallersOnly]
    private static void Read(nint handle, ulong inode, nuint size, long offset, FuseFileInfo* file) =>
        Serve(new Request(handle, inode, (int)size, offset), static (adapter, request) => adapter.Read(request));

    [UnmanagedCallersOnly]
    private static void ReadDir(nint handle, ulong inode, nuint size, long offset, FuseFileInfo* file) =>
        Serve(new Request(handle, inode, (int)size, offset), static (adapter, request) => adapter.List(request, withAttributes: false));

    [UnmanagedCallersOnly]
    private static void ReadDirPlus(nint handle, ulong inode, nuint size, long offset, FuseFileInfo* file) =>
        Serve(new Request(handle, inode, (int)size, offset), static (adapter, request) => adapter.List(request, withAttributes: true));

    [UnmanagedCallersOnly]
    private static void StatFs(nint handle, ulong inode) =>
        Serve(new Request(handle, inode), static (adapter, request) => adapter.DescribeVolume(request));

    // The kernel refuses writes itself, unless another program made the mount and left out ro, or root has remounted it.
    [UnmanagedCallersOnly]
    private static void RefuseChange(nint handle) => _ = LibFuse.ReplyError(handle, Errno.ReadOnly);

    private static FuseAdapter AdapterOf(nint userData) => GCHandle<FuseAdapter>.FromIntPtr(userData).Target;

    private static void Serve(Request request, Handler handler)
    {
        FuseAdapter adapter = AdapterOf(LibFuse.UserData(request.Handle));
        try
        {
            handler(adapter, request);
        }
        catch (Exception error)
        {
            adapter.Fail(request, error);
        }
    }
}

/// <summary>One request of the kernel. The pointers are libfuse's and last until the reply.</summary>
internal readonly unsafe struct Request(nint handle, ulong inode, int size = 0, long offset = 0)
{
    public nint Handle => handle;

    public ulong Inode => inode;

    public int Size => size;

    public long Offset => offset;

    public byte* Name { get; init; }

    public FuseFileInfo* File { get; init; }

    // A reply fails only if the request was interrupted or the mount is gone, and then nobody waits for it.
    public void Refuse(int error) => _ = LibFuse.ReplyError(handle, error);

    public void Reply(ReadOnlySpan<byte> bytes) => _ = LibFuse.ReplyBytes(handle, bytes, (nuint)bytes.Length);
}

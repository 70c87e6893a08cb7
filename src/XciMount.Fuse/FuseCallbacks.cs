using System.Runtime.InteropServices;
using XciMount.Fuse.Native;

namespace XciMount.Fuse;

/// <summary>
/// The functions that libfuse calls. Each that can throw passes through <see cref="Serve"/>, so no exception crosses
/// into native code and every request is answered.
/// </summary>
internal static unsafe class FuseCallbacks
{
    private const int MillisecondsForMemory = 10;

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
        ListXattr = &ListXattr,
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
    private static void Init(nint userData, FuseConnection* connection) =>
        AdapterOf(userData).Negotiate(ref *connection);

    [UnmanagedCallersOnly]
    private static void Lookup(nint handle, ulong parent, byte* name) =>
        Serve(new Request(Operation.Lookup, handle, parent) { Name = name });

    [UnmanagedCallersOnly]
    private static void GetAttr(nint handle, ulong inode, FuseFileInfo* file) =>
        Serve(new Request(Operation.GetAttributes, handle, inode));

    [UnmanagedCallersOnly]
    private static void ReadLink(nint handle, ulong inode) => Serve(new Request(Operation.ReadLink, handle, inode));

    [UnmanagedCallersOnly]
    private static void Open(nint handle, ulong inode, FuseFileInfo* file) =>
        Serve(new Request(Operation.OpenFile, handle, inode) { File = file });

    [UnmanagedCallersOnly]
    private static void OpenDir(nint handle, ulong inode, FuseFileInfo* file) =>
        Serve(new Request(Operation.OpenFolder, handle, inode) { File = file });

    [UnmanagedCallersOnly]
    private static void Read(nint handle, ulong inode, nuint size, long offset, FuseFileInfo* file) =>
        Serve(new Request(Operation.Read, handle, inode, (int)size, offset));

    [UnmanagedCallersOnly]
    private static void ReadDir(nint handle, ulong inode, nuint size, long offset, FuseFileInfo* file) =>
        Serve(new Request(Operation.ListNames, handle, inode, (int)size, offset));

    [UnmanagedCallersOnly]
    private static void ReadDirPlus(nint handle, ulong inode, nuint size, long offset, FuseFileInfo* file) =>
        Serve(new Request(Operation.ListEntries, handle, inode, (int)size, offset));

    [UnmanagedCallersOnly]
    private static void StatFs(nint handle, ulong inode) => Serve(new Request(Operation.DescribeVolume, handle, inode));

    [UnmanagedCallersOnly]
    private static void ListXattr(nint handle, ulong inode, nuint size) =>
        Serve(new Request(Operation.ListExtendedAttributes, handle, inode, (int)size));

    // The kernel refuses writes itself, unless another program made the mount and left out ro, or root has remounted
    // it.
    [UnmanagedCallersOnly]
    private static void RefuseChange(nint handle) => _ = LibFuse.ReplyError(handle, Errno.ReadOnly);

    private static FuseAdapter AdapterOf(nint userData) => GCHandle<FuseAdapter>.FromIntPtr(userData).Target;

    private static void Serve(Request request)
    {
        FuseAdapter adapter = AdapterOf(LibFuse.UserData(request.Handle));
        try
        {
            request.Worker.Begin(request.Handle, request.Inode);
            adapter.Answer(request);
        }
        catch (Exception error)
        {
            while (!TryFail(adapter, request, error))
            {
                Thread.Sleep(MillisecondsForMemory);
            }
        }
    }

    // Even a refusal takes a little memory the first time, to bind the native function.
    private static bool TryFail(FuseAdapter adapter, Request request, Exception error)
    {
        try
        {
            adapter.Fail(request, error);
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }
}

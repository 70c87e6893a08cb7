using System.Runtime.InteropServices;
using XciMount.Mounting;
using XciMount.Tree;
using XciMount.WinFsp.Native;

namespace XciMount.WinFsp;

/// <summary>What WinFsp calls, from its own threads. An exception that escaped would end the process.</summary>
internal static unsafe class WinFspCallbacks
{
    private delegate NtStatus Handler<in T>(WinFspAdapter adapter, OpenFile file, T arguments) where T : allows ref struct;

    /// <summary>WinFsp keeps the pointer, so the one table lives as long as the process.</summary>
    public static CallbackTable* Table { get; } = NewTable();

    private static CallbackTable* NewTable()
    {
        CallbackTable* table = (CallbackTable*)NativeMemory.AllocZeroed((nuint)sizeof(CallbackTable));
        table->GetVolumeInfo = &GetVolumeInfo;
        table->GetSecurityByName = &GetSecurityByName;
        table->Open = &Open;
        table->Close = &Close;
        table->Read = &Read;
        table->GetSecurity = &GetSecurity;
        table->ReadDirectory = &ReadDirectory;
        table->GetDirInfoByName = &GetDirInfoByName;
        table->DispatcherStopped = &DispatcherStopped;
        table->GetFileInfo = table->Flush = &GetFileInfo;

        // WinFsp opens nothing unless Create and Overwrite are there.
        table->Create = table->Overwrite = table->Write = &Refuse;
        return table;
    }

    private static WinFspAdapter AdapterOf(FileSystem* volume) => GCHandle<WinFspAdapter>.FromIntPtr(volume->UserContext).Target;

    private static ReadOnlySpan<char> Text(char* text) => MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text);

    private static NtStatus Answer<T>(FileSystem* volume, OpenFile* file, T arguments, Handler<T> handler) where T : allows ref struct
    {
        WinFspAdapter adapter = AdapterOf(volume);
        OpenFile target = file is null ? new OpenFile(ImageTree.RootId, 0) : *file;
        try
        {
            return handler(adapter, target, arguments);
        }
        catch (Exception error)
        {
            return adapter.Fail(target.Id, error);
        }
    }

    // On 64-bit Windows the caller removes the arguments, so one function can ignore those of three.
    [UnmanagedCallersOnly]
    private static NtStatus Refuse() => NtStatus.WriteProtected;

    [UnmanagedCallersOnly]
    private static NtStatus GetVolumeInfo(FileSystem* volume, VolumeInfo* info) =>
        Answer(volume, null, (nint)info, static (adapter, _, info) =>
        {
            *(VolumeInfo*)info = adapter.DescribeVolume();
            return NtStatus.Success;
        });

    [UnmanagedCallersOnly]
    private static NtStatus GetSecurityByName(FileSystem* volume, char* path, FileAttributes* attributes, byte* descriptor, nuint* size)
    {
        NtStatus status = AdapterOf(volume).Lookup(Text(path), [], out NodeInfo info);
        if (attributes is not null)
        {
            *attributes = info.Attributes;
        }

        return status == NtStatus.Success ? AdapterOf(volume).GetSecurity(descriptor, size) : status;
    }

    [UnmanagedCallersOnly]
    private static NtStatus Open(FileSystem* volume, char* path, uint options, uint granted, OpenFile* file, OpenInfo* info) =>
        AdapterOf(volume).Open(Text(path), options, out *file, ref *info);

    [UnmanagedCallersOnly]
    private static void Close(FileSystem* volume, OpenFile* file)
    {
        // Opening allocated nothing.
    }

    [UnmanagedCallersOnly]
    private static NtStatus GetSecurity(FileSystem* volume, OpenFile* file, byte* descriptor, nuint* size) =>
        AdapterOf(volume).GetSecurity(descriptor, size);

    // Also the answer to a flush. One of the whole volume names no file.
    [UnmanagedCallersOnly]
    private static NtStatus GetFileInfo(FileSystem* volume, OpenFile* file, NodeInfo* info) => file is null || file->Id == 0
        ? NtStatus.Success
        : Answer(volume, file, (nint)info, static (adapter, file, info) => adapter.GetInfo(file, out *(NodeInfo*)info));

    [UnmanagedCallersOnly]
    private static NtStatus Read(FileSystem* volume, OpenFile* file, byte* buffer, ulong offset, uint length, uint* count) => Answer(
        volume, file, new Transfer(buffer, length, count) { Offset = offset },
        static (adapter, file, transfer) => adapter.Read(file, transfer.Offset, transfer.Buffer, out *transfer.Count));

    // The driver applies the pattern itself.
    [UnmanagedCallersOnly]
    private static NtStatus ReadDirectory(
        FileSystem* volume, OpenFile* folder, char* pattern, char* marker, byte* page, uint length, uint* count) => Answer(
            volume, folder, new Transfer(page, length, count) { Name = marker },
            static (adapter, folder, transfer) =>
                adapter.List(folder, Marshal.PtrToStringUni((nint)transfer.Name), transfer.Buffer, out *transfer.Count));

    // WinFsp's record has room for the longest name.
    [UnmanagedCallersOnly]
    private static NtStatus GetDirInfoByName(FileSystem* volume, OpenFile* folder, char* name, byte* record) => Answer(
        volume, folder, new Transfer(record, (uint)EntryBuffer.RoomFor(WinFspAdapter.LongestName), null) { Name = name },
        static (adapter, folder, transfer) => adapter.ListOne(folder, new string(transfer.Name), transfer.Buffer));

    [UnmanagedCallersOnly]
    private static void DispatcherStopped(FileSystem* volume, byte normally)
    {
        if (normally == 0)
        {
            AdapterOf(volume).Ended.TrySetException(new MountException("the WinFsp driver dropped the volume", "Mount the image again."));
        }
    }

    private readonly struct Transfer(byte* buffer, uint length, uint* count)
    {
        public Span<byte> Buffer => new(buffer, (int)Math.Min(length, int.MaxValue));

        public uint* Count => count;

        public ulong Offset { get; init; }

        public char* Name { get; init; }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using XciMount.WinFsp.Native;

namespace XciMount.WinFsp;

/// <summary>Fills one page of a listing, in the form that FspFileSystemAddDirInfo gives but without its copy of each entry.</summary>
internal ref struct EntryBuffer(Span<byte> page)
{
    private const int Alignment = 8;

    private readonly Span<byte> _page = page;

    public int Used { get; private set; }

    public static int RoomFor(int nameLength) => (Unsafe.SizeOf<EntryHeader>() + (2 * nameLength) + Alignment - 1) & -Alignment;

    public bool TryAdd(string name, in NodeInfo node)
    {
        int room = RoomFor(name.Length);
        if (room > _page.Length - Used)
        {
            return false;
        }

        Span<byte> record = _page.Slice(Used, room);
        record.Clear();
        ref EntryHeader header = ref MemoryMarshal.AsRef<EntryHeader>(record);
        header.Size = (ushort)(Unsafe.SizeOf<EntryHeader>() + (2 * name.Length));
        header.Node = node;
        MemoryMarshal.AsBytes(name.AsSpan()).CopyTo(record[Unsafe.SizeOf<EntryHeader>()..]);
        Used += room;
        return true;
    }

    /// <summary>Marks the end of the listing with a size of zero. If that does not fit, the driver asks for one more page.</summary>
    public void End()
    {
        if (sizeof(ushort) <= _page.Length - Used)
        {
            _page.Slice(Used, sizeof(ushort)).Clear();
            Used += sizeof(ushort);
        }
    }
}

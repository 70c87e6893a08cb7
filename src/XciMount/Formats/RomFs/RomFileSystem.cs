using System.Text;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Formats.RomFs;

/// <summary>A RomFS, read from its own tables as it is asked: nothing is kept for a file.</summary>
internal sealed class RomFileSystem : IFileSystem
{
    private const int HeaderSize = 0x50;
    private const string What = "the RomFS";

    // In the header, each table has its offset and then its size.
    private const int FolderBucketsField = 0x08;
    private const int FolderTableField = 0x18;
    private const int FileBucketsField = 0x28;
    private const int FileTableField = 0x38;
    private const int DataOffsetField = 0x48;

    // Entries lie at multiples of four, which leaves the low bits of an offset to tell the tables apart.
    private const uint FolderTag = IFileSystem.Root;
    private const uint FileTag = 2;
    private const uint TagMask = 3;

    private readonly RomTable _folders;
    private readonly RomTable _files;
    private readonly long _dataOffset;

    public RomFileSystem(IStorage data, SectorCache cache)
    {
        byte[] header = data.ReadBytes(0, HeaderSize);
        if (header.U64(0) != HeaderSize)
        {
            throw DamagedDataException.Malformed(What, "its header has the wrong size");
        }

        IStorage Table(int at)
        {
            (long offset, long size) = (header.Size(at, What), header.Size(at + sizeof(long), What));
            data.CheckRange(offset, size);
            return AlignedTable.Of(data, offset, size, cache);
        }

        Data = data;
        _folders = new RomTable(Table(FolderBucketsField), Table(FolderTableField), RomTable.FolderEntrySize);
        _files = new RomTable(Table(FileBucketsField), Table(FileTableField), RomTable.FileEntrySize);
        _dataOffset = header.Size(DataOffsetField, What);
    }

    public IStorage Data { get; }

    /// <summary>
    /// Whether a file starts as a RomFS does. It has no magic, but its header states its own size and where its tables
    /// lie.
    /// </summary>
    public static bool Starts(IStorage file)
    {
        if (file.Length < HeaderSize)
        {
            return false;
        }

        byte[] header = file.ReadBytes(0, HeaderSize);
        bool IsTable(int at, int leastSize) => header.U64(at) is >= HeaderSize and <= Limits.Size
            && header.U64(at + sizeof(long)) <= uint.MaxValue && header.U64(at + sizeof(long)) >= (ulong)leastSize;

        return header.U64(0) == HeaderSize
            && IsTable(FolderTableField, RomTable.FolderEntrySize)
            && IsTable(FileTableField, leastSize: 0);
    }

    /// <summary>The stored name of an item that is known to exist.</summary>
    public string NameOf(uint id)
    {
        RomTable table = (id & TagMask) == FolderTag ? _folders : _files;
        return StoredName.Decode(table.ReadName(table.Read(id & ~TagMask), stackalloc byte[Limits.NameLength]));
    }

    public StoredItem? Get(uint id) => (id & TagMask) switch
    {
        FolderTag when _folders.Holds(id - FolderTag) => Folder(_folders.Read(id - FolderTag)),
        FileTag when _files.Holds(id - FileTag) => File(_files.Read(id - FileTag)),
        _ => null,
    };

    public List<(string Name, StoredItem Item)> List(uint folder)
    {
        RomEntry parent = _folders.Read(folder - FolderTag);
        CheckDepth(parent);
        List<(string Name, StoredItem Item)> items = [];
        long nameBytes = 0;
        AddChain(items, _folders, parent.FirstFolder, parent.Offset, ref nameBytes);
        AddChain(items, _files, parent.FirstFile, parent.Offset, ref nameBytes);
        return items;
    }

    public StoredItem? FindQuickly(uint folder, string name)
    {
        byte[] stored = Encoding.UTF8.GetBytes(name);
        return _folders.Search(folder - FolderTag, stored, out RomEntry entry) switch
        {
            RomSearch.Found when entry.Offset != 0 => Folder(entry),
            RomSearch.Absent when _files.Search(folder - FolderTag, stored, out entry) == RomSearch.Found =>
                File(entry),
            _ => null,
        };
    }

    private static StoredItem Folder(RomEntry entry) =>
        new(entry.Offset + FolderTag, entry.Parent + FolderTag, IsFolder: true, Offset: 0, Size: 0);

    private StoredItem File(RomEntry entry) =>
        new(
            entry.Offset + FileTag,
            entry.Parent + FolderTag,
            IsFolder: false,
            _dataOffset + entry.DataOffset,
            entry.DataSize);

    private void AddChain(
        List<(string Name, StoredItem Item)> items, RomTable table, uint next, uint parent, ref long nameBytes)
    {
        Span<byte> name = stackalloc byte[Limits.NameLength];
        HashSet<uint> seen = [];
        long bytesLeft = table.Length;
        while (next != RomTable.End)
        {
            RomEntry entry = table.Read(next);

            // Each entry has one parent and the root is nobody's child, so what passes here is a tree.
            if (entry.Parent != parent || (table == _folders && next == 0) || !seen.Add(next))
            {
                throw DamagedDataException.Malformed(What, "its folders or files form a loop");
            }

            if ((bytesLeft -= table.EntrySize + entry.NameLength) < 0)
            {
                throw DamagedDataException.Malformed(What, "its entries overlap");
            }

            if (items.Count == Limits.FolderEntries)
            {
                throw DamagedDataException.PastLimit("the number of entries in a folder", Limits.FolderEntries);
            }

            ReadOnlySpan<byte> stored = table.ReadName(entry, name);
            if ((nameBytes += stored.Length) > Limits.FolderNames)
            {
                throw DamagedDataException.PastLimit("the size of a folder's names", Limits.FolderNames);
            }

            items.Add((StoredName.Decode(stored), table == _folders ? Folder(entry) : File(entry)));
            next = entry.Sibling;
        }
    }

    private void CheckDepth(RomEntry folder)
    {
        for (int depth = 0; folder.Offset != 0; folder = _folders.Read(folder.Parent))
        {
            if (++depth > Limits.FolderDepth)
            {
                throw DamagedDataException.PastLimit("the depth of a folder", Limits.FolderDepth);
            }
        }
    }
}

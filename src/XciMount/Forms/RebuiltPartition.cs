using System.Security.Cryptography;
using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.PartitionFs;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>
/// An HFS0 as cards have it: the table and each file start on a page, and the first page of each is hashed.
/// </summary>
internal sealed class RebuiltPartition
{
    private readonly SourcePartition _source;
    private readonly int _tableSize;
    private byte[]? _table;

    public RebuiltPartition(SourcePartition source)
    {
        UnpackedFile[] unpacked = [.. source.Entries.Select(UnpackedFile.Of)];
        _source = source;
        _tableSize = TableSizeFor(unpacked.Select(file => file.Name));
        Files = PlacedFile.InARow(unpacked, _tableSize, Fields.PageSize);
        Content = source.IsReadable ? Assemble() : Unreadable(source);
    }

    public string Name => _source.Name;

    public IReadOnlyList<PlacedFile> Files { get; }

    public IStorage Content { get; }

    public bool IsDamaged => !_source.IsReadable || Files.Any(placed => placed.File.IsLost);

    private byte[] Table => _table ??= TableWriter.Hfs0.Write([.. Files.Select(Describe)], _tableSize);

    public static int TableSizeFor(IEnumerable<string> names) =>
        (int)Alignment.RoundUp(TableWriter.Hfs0.LeastSize(names), Fields.PageSize);

    /// <summary>Its entry in the root table, which holds the hash of its own table.</summary>
    public PartitionEntry RecordAt(long offset) => _source.IsReadable
        ? new PartitionEntry(Name, offset, Content.Length, (uint)_tableSize, SHA256.HashData(Table))
        : new PartitionEntry(Name, offset, Content.Length, HashedSize: 0, Hash: default);

    // Its stored bytes may be compressed, so they cannot stand for it.
    private static FaultyStorage Unreadable(SourcePartition source) => new(
        Alignment.RoundUp(source.Stored.Length, Fields.PageSize),
        new DamagedDataException("a partition's table is damaged or cut off", DamagedDataException.DumpAgain));

    private static PartitionEntry Describe(PlacedFile placed)
    {
        UnpackedFile file = placed.File;
        PartitionEntry record = new(file.Name, placed.Offset, file.Content.Length, HashedSize: 0, Hash: default);
        try
        {
            byte[] start = file.Content.ReadBytes(0, (int)Math.Min(Fields.PageSize, record.Size));
            return record with { HashedSize = (uint)start.Length, Hash = SHA256.HashData(start) };
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            return record;
        }
    }

    private OverlayStorage Assemble()
    {
        long size = Alignment.RoundUp(Files is [.., var last] ? last.End : _tableSize, Fields.PageSize);
        DeferredStorage table = new(_tableSize, () => new MemoryStorage(Table));
        return new OverlayStorage(new FilledStorage(size, 0), Files.Select(file => file.Region).Prepend((0, table)));
    }
}

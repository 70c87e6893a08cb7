using System.Buffers.Binary;
using XciMount.Formats.PartitionFs;
using XciMount.Names;

namespace XciMount.Forms;

/// <summary>Writes the table of a PFS0 or an HFS0: the reverse of <see cref="PartitionTable"/>.</summary>
internal sealed class TableWriter
{
    private const int FixedSize = 0x10;
    private const int CountAt = 4;
    private const int NamesSizeAt = 8;
    private const int SizeAt = 8;
    private const int NameOffsetAt = 0x10;
    private const int HashedSizeAt = 0x14;
    private const int HashAt = 0x20;

    private readonly bool _hasHashes;

    private TableWriter(bool hasHashes) => _hasHashes = hasHashes;

    public static TableWriter Pfs0 { get; } = new(hasHashes: false);

    public static TableWriter Hfs0 { get; } = new(hasHashes: true);

    private int EntrySize => _hasHashes ? 0x40 : 0x18;

    /// <summary>The size of a table with no padding behind its names.</summary>
    public int LeastSize(IEnumerable<string> names) =>
        FixedSize + names.Sum(name => EntrySize + StoredName.Encode(name).Length + 1);

    /// <param name="size">Zeros pad the names up to it.</param>
    public byte[] Write(IReadOnlyList<PartitionEntry> entries, int size)
    {
        byte[] table = new byte[size];
        int namesStart = FixedSize + entries.Count * EntrySize;
        (_hasHashes ? "HFS0"u8 : "PFS0"u8).CopyTo(table);
        BinaryPrimitives.WriteInt32LittleEndian(table.AsSpan(CountAt), entries.Count);
        BinaryPrimitives.WriteInt32LittleEndian(table.AsSpan(NamesSizeAt), size - namesStart);

        int nameOffset = 0;
        foreach ((int index, PartitionEntry entry) in entries.Index())
        {
            Span<byte> record = table.AsSpan(FixedSize + index * EntrySize, EntrySize);
            BinaryPrimitives.WriteInt64LittleEndian(record, entry.Offset - size);
            BinaryPrimitives.WriteInt64LittleEndian(record[SizeAt..], entry.Size);
            BinaryPrimitives.WriteInt32LittleEndian(record[NameOffsetAt..], nameOffset);
            if (_hasHashes)
            {
                BinaryPrimitives.WriteUInt32LittleEndian(record[HashedSizeAt..], entry.HashedSize);
                entry.Hash.Span.CopyTo(record[HashAt..]);
            }

            byte[] name = StoredName.Encode(entry.Name);
            name.CopyTo(table, namesStart + nameOffset);
            nameOffset += name.Length + 1;
        }

        return table;
    }
}

using XciMount.Faults;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Formats.PartitionFs;

/// <param name="Name">As <see cref="StoredName.Decode"/> gives it.</param>
/// <param name="Offset">From the start of the partition.</param>
/// <param name="HashedSize">How many of the first bytes <paramref name="Hash"/> covers. Zero in a PFS0.</param>
internal sealed record PartitionEntry(string Name, long Offset, long Size, uint HashedSize, ReadOnlyMemory<byte> Hash);

/// <summary>The header of a PFS0 or an HFS0: a flat list of files.</summary>
internal sealed record PartitionTable(IReadOnlyList<PartitionEntry> Entries, long HeaderSize)
{
    private const int FixedSize = 0x10;
    private const string What = "the partition table";

    public static PartitionTable ReadPfs0(IStorage partition) => Read(partition, hasHashes: false);

    public static PartitionTable ReadHfs0(IStorage partition) => Read(partition, hasHashes: true);

    private static PartitionTable Read(IStorage partition, bool hasHashes)
    {
        ReadOnlySpan<byte> start = partition.ReadBytes(0, FixedSize);
        if (!start.StartsWith(hasHashes ? "HFS0"u8 : "PFS0"u8))
        {
            throw DamagedDataException.Malformed(What, $"it does not start with {(hasHashes ? "HFS0" : "PFS0")}");
        }

        (uint count, uint namesSize) = (start.U32(4), start.U32(8));
        if (count > Limits.PartitionEntries)
        {
            throw DamagedDataException.PastLimit("the number of files in a partition", Limits.PartitionEntries);
        }

        if (namesSize > Limits.PartitionNameTable)
        {
            throw DamagedDataException.PastLimit("the size of a partition's names", Limits.PartitionNameTable);
        }

        int entrySize = hasHashes ? 0x40 : 0x18;
        int tableSize = (int)count * entrySize + (int)namesSize;
        byte[] table = partition.ReadBytes(FixedSize, tableSize);
        ReadOnlySpan<byte> names = table.AsSpan((int)count * entrySize);
        PartitionEntry[] entries = new PartitionEntry[count];

        // Entries may share a name's bytes, so the table's size does not bound their sum.
        long nameBytesLeft = namesSize + count * NameRules.MaxLength;
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> entry = table.AsSpan(index * entrySize, entrySize);
            ReadOnlySpan<byte> name = NameAt(names, entry.U32(0x10));
            if ((nameBytesLeft -= name.Length) < 0)
            {
                throw DamagedDataException.Malformed(What, "its names overlap");
            }

            entries[index] = new PartitionEntry(
                StoredName.Decode(name),
                FixedSize + tableSize + entry.ClampedSize(0),
                entry.ClampedSize(8),
                hasHashes ? entry.U32(0x14) : 0,
                hasHashes ? table.AsMemory(index * entrySize + 0x20, 0x20) : default);
        }

        return new PartitionTable(entries, FixedSize + tableSize);
    }

    private static ReadOnlySpan<byte> NameAt(ReadOnlySpan<byte> names, uint offset)
    {
        if (offset >= names.Length)
        {
            throw DamagedDataException.Malformed(What, "a name lies outside it");
        }

        ReadOnlySpan<byte> name = StoredName.UpToNul(names[(int)offset..]);
        return name.Length <= Limits.NameLength
            ? name
            : throw DamagedDataException.PastLimit("the length of a name", Limits.NameLength);
    }
}

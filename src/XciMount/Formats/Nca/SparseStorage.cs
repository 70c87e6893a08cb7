using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>A run that a sparse section stores, with its place in the section and in the stored data.</summary>
internal readonly record struct StoredRun(long Offset, long PhysicalOffset, long Length);

/// <summary>The ciphertext of a section of which the card stores only the runs that its update still needs.</summary>
internal sealed class SparseStorage(BucketTree table, IStorage stored, long length) : MappedStorage(table, length)
{
    public const int EntrySize = 0x14;
    public const string TableName = "the sparse table";

    public override void Read(long offset, Span<byte> destination)
    {
        if (offset + destination.Length > Table.End && this.Contains(offset, destination.Length))
        {
            throw new SparseHoleException();
        }

        base.Read(offset, destination);
    }

    public IEnumerable<StoredRun> StoredRuns()
    {
        byte[] entry = new byte[EntrySize];
        for (long offset = 0, end; offset < Table.End; offset = end)
        {
            end = Table.Find(offset, entry);
            if (IsStored(entry))
            {
                yield return new StoredRun(offset, entry.Size(8, TableName), end - offset);
            }
        }
    }

    protected override void ReadRun(ReadOnlySpan<byte> entry, long runLength, long skip, Span<byte> destination) =>
        stored.Read(IsStored(entry) ? entry.Size(8, TableName) + skip : throw new SparseHoleException(), destination);

    private static bool IsStored(ReadOnlySpan<byte> entry) => entry.U32(0x10) switch
    {
        0 => true,
        1 => false,
        _ => throw DamagedDataException.Malformed(TableName, "an entry names an unknown source"),
    };
}

using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>A patched section, put together from runs of the base and of the patch.</summary>
internal sealed class RelocatedStorage(BucketTree table, IStorage original, IStorage patch)
    : MappedStorage(table, table.End)
{
    public const int EntrySize = 0x14;
    public const string TableName = "the relocation table";

    private const uint BaseSource = 0;
    private const uint PatchSource = 1;

    /// <summary>Where in the base's section a range lies, if all of it is taken from there in one piece.</summary>
    public long? FindInBase(long offset, long length)
    {
        long? start = null;
        for (long done = 0; done < length;)
        {
            (long? inBase, long left) = RunAt(offset + done);
            if (inBase is null || inBase != (start ??= inBase) + done)
            {
                return null;
            }

            done += left;
        }

        return start;
    }

    /// <summary>
    /// Where in the base's section a byte lies, or null if it is the patch's own, and what is left of its run.
    /// </summary>
    public (long? InBase, long Left) RunAt(long offset)
    {
        Span<byte> entry = stackalloc byte[EntrySize];
        long end = Table.Find(offset, entry);
        long skip = offset - (long)entry.U64(0);
        return (entry.U32(0x10) == BaseSource ? entry.Size(8, TableName) + skip : null, end - offset);
    }

    protected override void ReadRun(ReadOnlySpan<byte> entry, long runLength, long skip, Span<byte> destination)
    {
        IStorage source = entry.U32(0x10) switch
        {
            BaseSource => original,
            PatchSource => patch,
            _ => throw DamagedDataException.Malformed(TableName, "an entry names an unknown source"),
        };
        try
        {
            source.Read(entry.Size(8, TableName) + skip, destination);
        }
        catch (SparseHoleException)
        {
            throw new SparseHoleException(isNeededByUpdate: true);
        }
    }
}

using XciMount.Faults;
using XciMount.Formats;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>A patched section, put together from runs of the base and of the patch.</summary>
internal sealed class RelocatedStorage(BucketTree table, IStorage original, IStorage patch) : MappedStorage(table, table.End)
{
    public const int EntrySize = 0x14;
    public const string TableName = "the relocation table";

    private const uint BaseSource = 0;
    private const uint PatchSource = 1;

    /// <summary>Where in the base's section a range lies, if all of it is taken from there in one piece.</summary>
    public long? FindInBase(long offset, long length)
    {
        Span<byte> entry = stackalloc byte[EntrySize];
        long? shift = null;
        for (long at = offset; at < offset + length;)
        {
            at = Table.Find(at, entry);
            long runShift = entry.Size(8, TableName) - (long)entry.U64(0);
            if (entry.U32(0x10) != BaseSource || runShift != (shift ??= runShift))
            {
                return null;
            }
        }

        return offset + shift;
    }

    protected override void ReadRun(ReadOnlySpan<byte> entry, long runLength, long skip, Span<byte> destination)
    {
        IStorage source = entry.U32(0x10) switch
        {
            BaseSource => original,
            PatchSource => patch,
            _ => throw DamagedDataException.Malformed(TableName, "an entry names an unknown source"),
        };
        source.Read(entry.Size(8, TableName) + skip, destination);
    }
}

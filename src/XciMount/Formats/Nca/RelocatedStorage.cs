using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>A patched section, put together from runs of the base and of the patch.</summary>
internal sealed class RelocatedStorage(BucketTree table, IStorage original, IStorage patch) : MappedStorage(table, table.End)
{
    public const int EntrySize = 0x14;
    public const string TableName = "the relocation table";

    protected override void ReadRun(ReadOnlySpan<byte> entry, long runLength, long skip, Span<byte> destination)
    {
        IStorage source = entry.U32(0x10) switch
        {
            0 => original,
            1 => patch,
            _ => throw DamagedDataException.Malformed(TableName, "an entry names an unknown source"),
        };
        source.Read(entry.Size(8, TableName) + skip, destination);
    }
}

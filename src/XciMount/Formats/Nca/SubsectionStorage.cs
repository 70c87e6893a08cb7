using XciMount.Crypto;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>
/// A patch's own data, in which each run is plain or has the counter of the update that first held it.
/// </summary>
internal sealed class SubsectionStorage(BucketTree table, IStorage stored, AesCtr cipher, SectionHeader section)
    : MappedStorage(table, table.End)
{
    public const int EntrySize = 0x10;
    public const string TableName = "the subsection table";

    protected override void ReadRun(ReadOnlySpan<byte> entry, long runLength, long skip, Span<byte> destination)
    {
        long offset = (long)entry.U64(0) + skip;
        stored.Read(offset, destination);
        if (entry[8] != 1)
        {
            cipher.Transform(destination, section.CounterFor(entry.U32(0xC)), section.Offset + offset);
        }
    }
}

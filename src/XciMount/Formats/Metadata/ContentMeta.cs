using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Metadata;

internal enum MetaKind : byte
{
    Application = 0x80,
    Update = 0x81,
    Dlc = 0x82,
    DlcUpdate = 0x83,
}

internal enum ContentKind : byte
{
    Meta,
    Program,
    Data,
    Control,
    Manual,
    Legal,
    DeltaFragment,
}

/// <param name="Id">The NCA's name without its extension.</param>
/// <param name="IdOffset">The program index.</param>
internal sealed record ContentRecord(string Hash, string Id, long Size, ContentKind Kind, byte IdOffset);

/// <summary>A CNMT: one version of one title, and the NCAs that it consists of.</summary>
/// <param name="ApplicationId">The application that it is or belongs to.</param>
/// <param name="BaseId">The title that it updates, or else its own ID.</param>
internal sealed record ContentMeta(
    ulong TitleId, uint Version, MetaKind Kind, ulong ApplicationId, ulong BaseId, uint? RequiredSystemVersion,
    IReadOnlyList<ContentRecord> Contents)
{
    private const int HeaderSize = 0x20;
    private const int RecordSize = 0x38;

    public bool IsUpdate => Kind is MetaKind.Update or MetaKind.DlcUpdate;

    public static ContentMeta Read(IStorage file)
    {
        byte[] header = file.ReadBytes(0, HeaderSize);
        (ulong titleId, MetaKind kind, int extendedSize, int count) =
            (header.U64(0), (MetaKind)header[0xC], header.U16(0xE), header.U16(0x10));
        if (count > Limits.CnmtRecords)
        {
            throw DamagedDataException.PastLimit("the number of records in a CNMT", Limits.CnmtRecords);
        }

        int neededExtendedSize = kind switch { MetaKind.Update or MetaKind.Dlc => 8, MetaKind.DlcUpdate => 0x10, _ => 0 };
        if (extendedSize < neededExtendedSize || !file.Contains(HeaderSize, extendedSize + count * RecordSize))
        {
            throw DamagedDataException.Malformed("the CNMT", "it is shorter than its header says");
        }

        byte[] extended = file.ReadBytes(HeaderSize, extendedSize);
        return new ContentMeta(
            titleId,
            header.U32(8),
            kind,
            ApplicationId: neededExtendedSize == 0 ? titleId : extended.U64(neededExtendedSize - 8),
            BaseId: kind is MetaKind.Update or MetaKind.DlcUpdate ? extended.U64(0) : titleId,
            RequiredSystemVersion: kind is MetaKind.Application or MetaKind.Update && extendedSize >= 0xC ? extended.U32(8) : null,
            [.. file.ReadBytes(HeaderSize + extendedSize, count * RecordSize).Chunk(RecordSize).Select(record => new ContentRecord(
                record.Hex(0, 0x20), record.Hex(0x20, 0x10), (long)(record.U64(0x30) & 0xFF_FFFF_FFFF), (ContentKind)record[0x36],
                record[0x37]))]);
    }
}

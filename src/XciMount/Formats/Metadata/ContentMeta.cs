using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Metadata;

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
    private const ulong SizeMask = 0xFF_FFFF_FFFF;

    public bool IsUpdate => Kind is MetaKind.Update or MetaKind.DlcUpdate;

    /// <summary>Whether it gives a title files. Deltas, the system's kinds and unknown ones do not.</summary>
    public bool IsServed => Serves(Kind);

    public static bool Serves(MetaKind kind) =>
        kind is MetaKind.Application or MetaKind.Update or MetaKind.Dlc or MetaKind.DlcUpdate;

    public static ContentMeta Read(IStorage file)
    {
        byte[] header = file.ReadBytes(0, HeaderSize);
        ulong titleId = header.U64(0);
        MetaKind kind = (MetaKind)header[0xC];
        int extendedSize = header.U16(0xE);
        int count = header.U16(0x10);
        if (count > Limits.CnmtRecords)
        {
            throw DamagedDataException.PastLimit("the number of records in a CNMT", Limits.CnmtRecords);
        }

        // A DLC's update names its DLC first.
        int? applicationIdOffset = kind switch
        {
            MetaKind.Update or MetaKind.Dlc or MetaKind.Delta => 0,
            MetaKind.DlcUpdate => sizeof(ulong),
            _ => null,
        };
        if (extendedSize < applicationIdOffset + sizeof(ulong)
            || !file.Contains(HeaderSize, extendedSize + count * RecordSize))
        {
            throw DamagedDataException.Malformed("the CNMT", "it is shorter than its header says");
        }

        byte[] extended = file.ReadBytes(HeaderSize, extendedSize);
        byte[] records = file.ReadBytes(HeaderSize + extendedSize, count * RecordSize);
        bool namesSystemVersion = kind is MetaKind.Application or MetaKind.Update && extendedSize >= 0xC;
        return new ContentMeta(
            titleId,
            Version: header.U32(8),
            kind,
            ApplicationId: applicationIdOffset is { } at ? extended.U64(at) : titleId,
            BaseId: kind is MetaKind.Update or MetaKind.DlcUpdate ? extended.U64(0) : titleId,
            RequiredSystemVersion: namesSystemVersion ? extended.U32(8) : null,
            [.. records.Chunk(RecordSize).Select(ReadRecord)]);
    }

    private static ContentRecord ReadRecord(byte[] record) => new(
        Hash: record.Hex(0, 0x20),
        Id: record.Hex(0x20, 0x10),
        Size: (long)(record.U64(0x30) & SizeMask),
        Kind: (ContentKind)record[0x36],
        IdOffset: record[0x37]);
}

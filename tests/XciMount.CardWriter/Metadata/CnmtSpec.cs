using System.Security.Cryptography;

namespace XciMount.CardWriter;

public enum CnmtKind
{
    SystemData = 2,
    Application = 0x80,
    Patch,
    AddOn,
    Delta,

    /// <summary>The update of an add-on.</summary>
    DataPatch,
}

public enum CnmtRole
{
    Program = 1,
    Data,
    Control,
    Manual,
    Legal,
    DeltaFragment,
}

/// <summary>A content record. <c>IdOffset</c> is the program index.</summary>
public sealed record CnmtContent(BuiltNca Nca, CnmtRole Role, byte IdOffset = 0);

public sealed record CnmtSpec(CnmtKind Kind, ulong TitleId, IReadOnlyList<CnmtContent> Contents)
{
    public uint Version { get; init; }

    /// <summary>The application that a patch or add-on belongs to.</summary>
    public ulong ApplicationId { get; init; } = NcaSpec.DefaultTitleId;

    /// <summary>The add-on that a data patch updates. By default its own ID less 0x800, as on a console.</summary>
    public ulong? AddOnId { get; init; }

    public uint RequiredSystemVersion { get; init; }

    public Action<byte[]>? Mutate { get; init; }

    public byte[] ToBytes()
    {
        // A patch's history, or the description of a delta, follows the records; an empty one is a header of zero counts.
        int historySize = Kind switch { CnmtKind.Patch or CnmtKind.DataPatch => 0x1C, CnmtKind.Delta => 0x28, _ => 0 };
        byte[] extended = ExtendedHeader(historySize);
        int extendedSize = extended.Length;
        int digest = 0x20 + extendedSize + (0x38 * Contents.Count) + historySize;
        byte[] cnmt = new byte[digest + 0x20];
        cnmt.Put64(0, (long)TitleId);
        cnmt.Put32(8, Version);
        cnmt[0xC] = (byte)Kind;
        cnmt.Put16(0xE, extendedSize);
        cnmt.Put16(0x10, Contents.Count);
        cnmt.Put(0x20, extended);
        foreach ((int index, CnmtContent content) in Contents.Index())
        {
            int at = 0x20 + extendedSize + (0x38 * index);
            cnmt.Put(at, content.Nca.Hash);
            cnmt.Put(at + 0x20, content.Nca.Hash.AsSpan(0, 16));
            cnmt.Put64(at + 0x30, content.Nca.Data.Length);
            cnmt.Put(at + 0x36, [(byte)content.Role, content.IdOffset]);
        }

        cnmt.Put(digest, SHA256.HashData(cnmt.AsSpan(0, digest)));
        return cnmt.Mutated(Mutate);
    }

    /// <summary>The meta NCA that holds this CNMT.</summary>
    public NcaSpec ToNca()
    {
        string name = $"{(Kind == CnmtKind.AddOn ? "AddOnContent" : Kind)}_{TitleId:x16}.cnmt";
        return new NcaSpec { Type = NcaType.Meta, TitleId = TitleId, Sections = [SectionSpec.Pfs0(new() { { name, ToBytes() } })] };
    }

    private byte[] ExtendedHeader(int historySize)
    {
        static byte[] U32(long value) => BitConverter.GetBytes((uint)value);
        static byte[] U64(ulong value) => BitConverter.GetBytes(value);

        return Kind switch
        {
            // An application names its patch here.
            CnmtKind.Application => [.. U64(TitleId + 0x800), .. U32(RequiredSystemVersion), .. U32(0)],
            CnmtKind.Patch => [.. U64(ApplicationId), .. U32(RequiredSystemVersion), .. U32(historySize), .. U64(0)],
            CnmtKind.AddOn => [.. U64(ApplicationId), .. U64(0), .. U64(0)],
            CnmtKind.Delta => [.. U64(ApplicationId), .. U32(historySize), .. U32(0)],
            CnmtKind.DataPatch =>
                [.. U64(AddOnId ?? TitleId - 0x800), .. U64(ApplicationId), .. U32(0), .. U32(historySize), .. U64(0)],
            _ => [],
        };
    }
}

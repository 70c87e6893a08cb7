using System.Security.Cryptography;

namespace XciMount.CardWriter;

public enum CnmtKind
{
    SystemData = 2,
    Application = 0x80,
    Patch,
    AddOn,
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

    public uint RequiredSystemVersion { get; init; }

    public Action<byte[]>? Mutate { get; init; }

    public byte[] ToBytes()
    {
        int extendedSize = Kind switch
        {
            CnmtKind.Application => 0x10,
            CnmtKind.Patch or CnmtKind.AddOn => 0x18,
            _ => 0,
        };

        // A patch's history follows its records; an empty one is a header of zero counts.
        int historySize = Kind == CnmtKind.Patch ? 0x1C : 0;
        int digest = 0x20 + extendedSize + (0x38 * Contents.Count) + historySize;
        byte[] cnmt = new byte[digest + 0x20];
        cnmt.Put64(0, (long)TitleId);
        cnmt.Put32(8, Version);
        cnmt[0xC] = (byte)Kind;
        cnmt.Put16(0xE, extendedSize);
        cnmt.Put16(0x10, Contents.Count);
        if (extendedSize > 0)
        {
            // An application names its patch here.
            cnmt.Put64(0x20, (long)(Kind == CnmtKind.Application ? TitleId + 0x800 : ApplicationId));
            cnmt.Put32(0x28, Kind == CnmtKind.AddOn ? 0 : RequiredSystemVersion);
            cnmt.Put32(0x2C, historySize);
        }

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
}

using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Images;

namespace XciMount.Reports;

/// <summary>nca.json.</summary>
internal sealed record NcaReport(
    string Format,
    string Kind,
    string Distribution,
    long Size,
    string TitleId,
    uint ContentIndex,
    string SdkVersion,
    int KeyGeneration,
    string? KeyAreaKey,
    int SignatureKeyGeneration,
    string? RightsId,
    string? Ncz,
    IReadOnlyList<SectionReport> Sections)
{
    public static NcaReport Of(ImageEntry entry, ContentArchive nca)
    {
        NcaHeader header = nca.Header;
        uint sdk = header.SdkVersion;
        return new NcaReport(
            $"NCA{header.FormatVersion}",
            Json.NameOf(header.Kind),
            header.Distribution switch { 0 => "download", 1 => "gamecard", var other => other.ToString() },
            header.ContentSize,
            $"{header.TitleId:X16}",
            header.ContentIndex,
            $"{sdk >> 24}.{(sdk >> 16) & 0xFF}.{(sdk >> 8) & 0xFF}.{sdk & 0xFF}",
            header.KeyGeneration,
            header.KeyAreaKeyKind,
            header.SignatureKeyGeneration,
            header.RightsId,
            entry.Ncz is null ? null : entry.Ncz.IsSolid ? "solid" : "block",
            [.. nca.Sections.Select(section => SectionReport.Of(section, entry.Probe(section)))]);
    }
}

internal sealed record SectionReport(
    int Index,
    string Folder,
    long Offset,
    long Size,
    string Format,
    string Encryption,
    string Hashing,
    string? MasterHash,
    bool Patch,
    bool Sparse,
    bool Compressed,
    FaultReport? Problem)
{
    public static SectionReport Of(NcaSection section, ImageException? fault)
    {
        SectionHeader header = section.Header;
        return new SectionReport(
            header.Index,
            section.Name,
            header.Offset,
            header.Size,
            Json.NameOf(header.Format),
            Json.NameOf(header.Encryption),
            Json.NameOf(header.Hashing),
            header.MasterHash.IsEmpty ? null : Convert.ToHexStringLower(header.MasterHash),
            header.IsPatch,
            header.IsSparse,
            header.IsCompressed,
            fault is null ? null : new FaultReport(fault.Kind, fault.Cause, fault.Remedy));
    }
}

internal sealed record FaultReport(FaultKind Kind, string Cause, string Remedy);

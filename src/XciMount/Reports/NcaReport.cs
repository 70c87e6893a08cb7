using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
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
    /// <exception cref="ImageException">The drive fails for now.</exception>
    public static NcaReport Of(ContentArchive nca)
    {
        bool mayRead = new StartupBudget().TrySpend(nca);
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
            nca.Stored is not NczStorage ncz ? null : ncz.IsSolid ? "solid" : "block",
            [.. nca.Sections.Select(section => SectionReport.Of(section, section.FindFault(mayRead)))]);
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
        if (fault is { IsPassing: true })
        {
            throw fault;
        }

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

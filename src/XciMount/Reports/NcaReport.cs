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
        return new NcaReport(
            $"NCA{header.FormatVersion}",
            Json.NameOf(header.Kind),
            DistributionName(header.Distribution),
            header.ContentSize,
            $"{header.TitleId:X16}",
            header.ContentIndex,
            DottedBytes(header.SdkVersion),
            header.KeyGeneration,
            header.KeyAreaKeyKind,
            header.SignatureKeyGeneration,
            header.RightsId,
            NczLayoutName(nca),
            [.. nca.Sections.Select(section => SectionReport.Of(section, section.FindFault(mayRead)))]);
    }

    private static string DistributionName(byte distribution) => distribution switch
    {
        0 => "download",
        1 => "gamecard",
        _ => distribution.ToString(),
    };

    private static string DottedBytes(uint version) =>
        $"{version >> 24}.{(version >> 16) & 0xFF}.{(version >> 8) & 0xFF}.{version & 0xFF}";

    private static string? NczLayoutName(ContentArchive nca) => nca.Stored switch
    {
        NczStorage { IsSolid: true } => "solid",
        NczStorage => "block",
        _ => null,
    };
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

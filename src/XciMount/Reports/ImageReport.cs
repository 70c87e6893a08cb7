using XciMount.Faults;

namespace XciMount.Reports;

/// <summary>
/// card.json, and the output of info --json. docs/json.md describes each field of this and the other reports.
/// </summary>
public sealed record ImageReport(
    string Format,
    long Size,
    bool? Trimmed,
    bool? HasKeyArea,
    string? RequiredSystemVersion,
    CardHeaderReport? Header,
    CardInfoReport? CardInfo,
    CertificateReport? Certificate,
    InitialDataReport? InitialData,
    SecondHeaderReport? SecondHeader,
    IReadOnlyList<PartitionReport> Partitions,
    RebuiltReport? Rebuilt,
    IReadOnlyList<TitleReport> Titles,
    IReadOnlyList<Problem> Problems);

public sealed record CardHeaderReport(
    string Signature,
    uint RomAreaStartPage,
    uint BackupAreaStartPage,
    int TitleKeyDecIndex,
    int KekIndex,
    int RomSize,
    int? CardGigabytes,
    int Version,
    int Flags,
    IReadOnlyList<string> FlagNames,
    string PackageId,
    uint ValidDataEndPage,
    int Flags2,
    string Iv,
    long RootOffset,
    long RootHeaderSize,
    string RootHeaderHash,
    string InitialDataHash,
    uint SelSec,
    uint SelT1Key,
    uint SelKey,
    uint LimAreaPage);

public sealed record CardInfoReport(
    ulong FirmwareVersion,
    uint AccessControl,
    int? ClockMegahertz,
    uint Wait1TimeRead,
    uint Wait2TimeRead,
    uint Wait1TimeWrite,
    uint Wait2TimeWrite,
    uint FirmwareMode,
    uint UpdateVersion,
    string UpdateSystemVersion,
    int CompatibilityType,
    string UpdateHash,
    string UpdateId);

public sealed record CertificateReport(uint Version, int KekIndex);

public sealed record InitialDataReport(string PackageId, bool? MatchesHash);

public sealed record SecondHeaderReport(
    CardHeaderReport Header, string? FirstHeaderHash, string CertificateSignature, string Modulus, string Exponent);

public sealed record PartitionReport(string Name, long Size, int? Files);

/// <summary>How near the plain file of a compressed image comes to the original.</summary>
public sealed record RebuiltReport(bool Exact, IReadOnlyList<Loss> Lost);

/// <summary>title.json.</summary>
public sealed record TitleReport(
    string Id,
    string? Name,
    string? Publisher,
    string? DisplayVersion,
    IReadOnlyList<LocalNameReport> Names,
    IReadOnlyList<ReleaseReport> Releases);

public sealed record LocalNameReport(string Language, string Name, string Publisher);

/// <param name="Modules">Null where they were not read, or cannot be.</param>
public sealed record ReleaseReport(
    string Id, string Kind, uint Version, string? DisplayVersion, string? RequiredSystemVersion, long Size,
    IReadOnlyList<ContentReport> Contents, IReadOnlyList<ModuleReport>? Modules);

public sealed record ModuleReport(string Name, int Program, string BuildId);

public sealed record ContentReport(string Id, string Kind, int IdOffset, long Size, string? Path);

using XciMount.Dats;

namespace XciMount.Reports;

public enum Outcome
{
    Good,
    Damaged,
    Unchecked,

    /// <summary>It differs from the original in a way that a tool is proved to have caused.</summary>
    Converted,
}

/// <summary>From the worst on. The names appear in JSON.</summary>
public enum Verdict
{
    Damaged,
    Incomplete,
    Locked,
    Converted,
    Intact,
}

/// <summary>What a check compares. The names appear in JSON.</summary>
public enum CheckKind
{
    RootHash,
    InitialDataHash,
    CardSignature,
    CertificateSignature,
    SecondHeaderHash,
    SecondHeaderSignature,
    HeaderCertificateSignature,
    PartitionTable,
    EntryHash,
    EntryData,
    NcaHeader,
    NcaSignature,
    ProgramSignature,
    NcaName,
    CnmtRecord,
    SectionHeaderHash,
    HashLevel,
    DataBlocks,
    FileTable,
}

/// <param name="Path">In the card view; empty for the image as a whole.</param>
/// <param name="Detail">What is damaged, or why it is unchecked.</param>
public sealed record Check(string Path, CheckKind Kind, Outcome Outcome, string? Detail);

/// <summary>The output of verify --json.</summary>
/// <param name="Advice">What the verdict means and what to do, in whole sentences.</param>
/// <param name="Dat">Null also where no DAT was given.</param>
/// <param name="LacksKeys">Whether some content went unchecked for want of a key or ticket.</param>
public sealed record VerifyReport(
    Verdict Verdict, string Advice, DatMatch? Dat, int Good, int Damaged, int Unchecked, bool LacksKeys,
    IReadOnlyList<string> DamagedFiles, IReadOnlyList<Check> Checks);

/// <summary>The output of verify --json for a library.</summary>
/// <param name="Verdict">The worst.</param>
/// <param name="Images">By path.</param>
public sealed record LibraryVerifyReport(Verdict Verdict, IReadOnlyList<ImageVerdict> Images);

public sealed record ImageVerdict(
    string Path, Verdict Verdict, string Advice, DatMatch? Dat, IReadOnlyList<string> DamagedFiles);

namespace XciMount.Reports;

public enum Outcome
{
    Good,
    Damaged,
    Unchecked,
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
/// <param name="LacksKeys">Whether some content went unchecked for want of a key or ticket.</param>
public sealed record VerifyReport(
    int Good, int Damaged, int Unchecked, bool LacksKeys, IReadOnlyList<string> DamagedFiles, IReadOnlyList<Check> Checks);

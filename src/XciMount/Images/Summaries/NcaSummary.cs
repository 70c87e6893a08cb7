using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;

namespace XciMount.Images.Summaries;

/// <summary>From the quickest to read to the slowest.</summary>
internal enum Packing
{
    None,
    Blocks,
    Solid,
}

/// <summary>What an NCA's header says, and for a Meta or Control NCA what it holds.</summary>
/// <param name="Fingerprint">Of the whole header.</param>
/// <param name="Keys">Null for an NCA that is stored decrypted.</param>
internal sealed record NcaSummary(
    NcaKind Kind,
    ulong BaseTitleId,
    ulong Fingerprint,
    Packing Packing,
    KeyNeeds? Keys,
    IReadOnlyList<SectionSummary> Sections)
{
    public ReleaseSummary? Release { get; init; }

    public ControlSummary? Control { get; init; }

    public bool HasPatch => Sections.Any(section => section.IsPatch);

    /// <summary>Reads nothing.</summary>
    public static NcaSummary Of(ContentArchive nca)
    {
        NcaHeader header = nca.Header;
        ulong fingerprint = Fingerprints.Of(header.Bytes.Span);
        Packing packing = nca.Stored switch
        {
            NczStorage { IsSolid: true } => Packing.Solid,
            NczStorage => Packing.Blocks,
            _ => Packing.None,
        };
        KeyNeeds? keys = header.IsPlaintext ? null : KeyNeeds.Of(header);
        SectionSummary[] sections = [.. nca.Sections.Select(section => SectionSummary.Of(section, fingerprint))];
        return new NcaSummary(header.Kind, header.BaseTitleId, fingerprint, packing, keys, sections);
    }

    public SectionSummary? Section(string name) => Sections.FirstOrDefault(section => section.Name == name);
}

/// <summary>Which keys open an NCA's sections: their names, not their values.</summary>
internal sealed record KeyNeeds(string? KeyAreaKeyKind, int Generation, string? RightsId)
{
    public static KeyNeeds Of(NcaHeader header)
    {
        bool isEncrypted = header.Sections.Any(section => section.Encryption != SectionEncryption.None);
        return isEncrypted
            ? new KeyNeeds(header.KeyAreaKeyKind, header.KeyGeneration, header.RightsId)
            : new KeyNeeds(KeyAreaKeyKind: null, Generation: 0, RightsId: null);
    }
}

/// <param name="Fingerprint">The start of the master hash; for a section without one, the NCA's fingerprint.</param>
/// <param name="IsDamaged">Whether its header fails its hash, so that its name may be wrong.</param>
internal sealed record SectionSummary(string Name, int Index, ulong Fingerprint, bool IsPatch, bool IsDamaged)
{
    public static SectionSummary Of(NcaSection section, ulong ncaFingerprint)
    {
        SectionHeader header = section.Header;
        ulong fingerprint = header.MasterHash.IsEmpty ? ncaFingerprint : Fingerprints.FromHash(header.MasterHash);
        return new SectionSummary(
            section.Name, header.Index, fingerprint, header.IsPatch, IsDamaged: !header.MatchesItsHash);
    }
}

using XciMount.Images.Summaries;
using XciMount.Titles;

namespace XciMount.Tree;

/// <summary>The times of one NCA's content, which depend on the version that lists it. No image is read.</summary>
internal readonly struct ContentTimes(Catalog catalog, string? contentId, NcaSummary nca)
{
    /// <summary>Of what stands for the NCA as a whole.</summary>
    public long OfNca => Of(nca.Fingerprint);

    /// <summary>A section that an update brings again with the same hash has its base's time.</summary>
    public long OfSection(SectionSummary section) =>
        BaseOf(section) is { } original && original.Fingerprint == section.Fingerprint
            ? original.Time
            : Of(section.Fingerprint);

    /// <summary>Of the section that an update's takes the place of, if that is on hand.</summary>
    public long? OfBase(SectionSummary section) => BaseOf(section)?.Time;

    // A patch that no CNMT lists is an update of unknown version.
    private long Of(ulong fingerprint) => catalog.VersionOf(contentId) switch
    {
        > 0 and uint version => Stamp.OfUpdate(version, fingerprint),
        null when nca.HasPatch => Stamp.OfUpdate(version: 0, fingerprint),
        _ => Stamp.OfBase(fingerprint),
    };

    private (ulong Fingerprint, long Time)? BaseOf(SectionSummary section)
    {
        bool isUpdate = nca.HasPatch || catalog.Pairing.IsOfUpdate(contentId);
        HeldNca? held = isUpdate ? catalog.Pairing.BaseOf(contentId, nca.BaseTitleId, nca.Kind)?.Nca : null;
        if (held?.Summary?.Section(section.Name) is not { } original)
        {
            return null;
        }

        ContentTimes baseTimes = new(catalog, held.ContentId, held.Summary);
        return (original.Fingerprint, baseTimes.Of(original.Fingerprint));
    }
}

using XciMount.Formats.Nca;

namespace XciMount.Comparison;

/// <summary>One section at two versions.</summary>
internal sealed class SectionPair(NcaSection older, NcaSection newer)
{
    private readonly Lazy<(Origins Older, Origins Newer)?> _origins =
        new(() => FindOrigins(older, newer), LazyThreadSafetyMode.PublicationOnly);

    public NcaSection Older => older;

    public NcaSection Newer => newer;

    /// <summary>Null where the two rest on no common base.</summary>
    public (Origins Older, Origins Newer)? Origins => _origins.Value;

    /// <summary>Whether the headers alone show them equal. A sparse section's hash also covers what it lacks.</summary>
    public bool AreEqual => HaveOneHash(older, newer) && !older.Header.IsSparse && !newer.Header.IsSparse;

    private static bool HaveOneHash(NcaSection one, NcaSection other) =>
        one == other
        || (!one.Header.MasterHash.IsEmpty && one.Header.MasterHash.SequenceEqual(other.Header.MasterHash));

    private static (Origins, Origins)? FindOrigins(NcaSection older, NcaSection newer)
    {
        Origins first = new(older);
        Origins second = new(newer);
        bool haveOneBase = first.Base is { } one && second.Base is { } other && HaveOneHash(one, other);
        return haveOneBase ? (first, second) : null;
    }
}

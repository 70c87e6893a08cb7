using XciMount.Images;
using XciMount.Images.Summaries;

namespace XciMount.Titles;

/// <summary>The releases and titles of a set of images, from their summaries alone.</summary>
internal sealed class Catalog
{
    private readonly Dictionary<string, uint> _versionById = [];

    /// <param name="namedCount">So many first images were named by the user. Their copies win, in that order.</param>
    /// <param name="isLocked">Whether a key that an NCA needs is missing.</param>
    public Catalog(IReadOnlyList<ImageSummary> images, int namedCount, Func<NcaSummary, bool> isLocked)
    {
        // Of several copies the one is served that is whole, and then the one that is quickest to read.
        Ncas = [.. images.SelectMany(NcasOf)
            .OrderBy(nca => nca.IsBroken)
            .ThenBy(nca => nca.Summary is not null && isLocked(nca.Summary))
            .ThenBy(nca => Math.Min(nca.Image, namedCount))
            .ThenBy(nca => images[nca.Image].Faults.Count > 0)
            .ThenBy(nca => nca.Image < namedCount ? Packing.None : nca.Summary?.Packing)
            .ThenBy(nca => nca.Summary?.Keys?.RightsId is not null)];
        Dictionary<string, HeldNca> bestById = Ncas
            .Where(nca => nca.ContentId is not null)
            .DistinctBy(nca => nca.ContentId)
            .ToDictionary(nca => nca.ContentId!);
        Copies = [.. Ncas.Where(nca => nca.Summary?.Release is not null).Select(nca => new Release(nca, bestById))];

        // Of several builds of one version the one is served that lacks least.
        Releases = [.. Copies
            .Where(release => release.Meta.IsServed)
            .DistinctBy(release => release.Source.ContentId ?? (object)release)
            .OrderBy(release => release.Absent.Count())];
        Pairing = new PatchPairing(Releases, Ncas);
        Titles = [.. Releases
            .DistinctBy(release => release.Key)
            .GroupBy(release => release.Meta.ApplicationId)
            .OrderBy(releases => releases.Key)
            .Select(releases => Title.Of(releases.Key, releases))];
        foreach (Release release in Releases)
        {
            NoteVersion(release);
        }
    }

    /// <summary>Every copy of every NCA outside the system updates, the best first.</summary>
    public IReadOnlyList<HeldNca> Ncas { get; }

    /// <summary>One for each readable Meta NCA, whatever its kind.</summary>
    public IReadOnlyList<Release> Copies { get; }

    /// <summary>Those that belong to games, each once.</summary>
    public IReadOnlyList<Release> Releases { get; }

    /// <summary>Each at its newest version, by ID.</summary>
    public IReadOnlyList<Title> Titles { get; }

    public PatchPairing Pairing { get; }

    /// <summary>The newest version that lists the NCA, but zero if version 0 does. Null if none does.</summary>
    public uint? VersionOf(string? contentId) =>
        _versionById.TryGetValue(contentId ?? "", out uint version) ? version : null;

    // The logo and normal partitions repeat some NCAs of the secure one.
    private static IEnumerable<HeldNca> NcasOf(ImageSummary image, int number) => image.Partitions
        .OrderBy(partition => partition.StoredName != Partition.SecureName)
        .SelectMany(partition => partition.Entries)
        .Where(entry => entry.IsNca)
        .Select(entry => new HeldNca(number, entry));

    private void NoteVersion(Release release)
    {
        uint version = release.Meta.Version;
        IEnumerable<string?> ids = release.Meta.Contents.Select(listed => listed.Id).Append(release.Source.ContentId);
        foreach (string id in ids.OfType<string>())
        {
            uint known = _versionById.GetValueOrDefault(id, version);
            _versionById[id] = known == 0 || version == 0 ? 0 : Math.Max(known, version);
        }
    }
}

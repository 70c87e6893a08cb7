using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images.Summaries;

namespace XciMount.Titles;

/// <param name="Nca">Null where there is nothing to patch, as for a program that the update adds.</param>
internal readonly record struct PairedBase(HeldNca? Nca);

/// <summary>Knows which NCA of a base each NCA of an update takes the place of.</summary>
internal sealed class PatchPairing
{
    private readonly HashSet<ulong> _baseIds = [];
    private readonly Dictionary<Place, HeldNca?> _baseContents = [];

    // By ID, so that every copy of an update's NCA is paired, not only the one that titles/ shows.
    private readonly Dictionary<string, Place> _updateContents = [];
    private readonly Lazy<Dictionary<(ulong, NcaKind), HeldNca?>> _byHeader;

    public PatchPairing(IReadOnlyList<Release> releases, IReadOnlyList<HeldNca> ncas)
    {
        foreach (Release release in releases)
        {
            Add(release);
        }

        _byHeader = new(() => IndexByHeader(ncas));
    }

    public bool HasBase(ulong titleId) => _baseIds.Contains(titleId);

    public bool IsOfUpdate(string? contentId) => _updateContents.ContainsKey(contentId ?? "");

    /// <summary>Null while the base is not on hand.</summary>
    /// <param name="baseTitleId">With <paramref name="kind"/>, from the header of the update's NCA.</param>
    public PairedBase? BaseOf(string? contentId, ulong baseTitleId, NcaKind kind)
    {
        if (!_updateContents.TryGetValue(contentId ?? "", out Place place) || !HasBase(place.BaseId))
        {
            HeldNca? fitting = _byHeader.Value.GetValueOrDefault((baseTitleId, kind));
            return fitting is null ? null : new PairedBase(fitting);
        }

        bool isListed = _baseContents.TryGetValue(place, out HeldNca? held);
        return isListed && held is null ? null : new PairedBase(held);
    }

    // Where different NCAs fit, none is chosen. One without a RomFS fits only if no other does.
    private static HeldNca? OnlyOne(IEnumerable<HeldNca> fitting)
    {
        HeldNca[] distinct = [.. fitting.DistinctBy(nca => nca.Summary!.Section("romfs")?.Fingerprint)];
        HeldNca[] withRomFs = [.. distinct.Where(nca => nca.Summary!.Section("romfs") is not null)];
        HeldNca[] candidates = withRomFs.Length > 0 ? withRomFs : distinct;
        return candidates is [HeldNca only] ? only : null;
    }

    private void Add(Release release)
    {
        if (!release.Meta.IsUpdate)
        {
            _baseIds.Add(release.Meta.TitleId);
        }

        foreach ((ListedNca listed, HeldNca? held) in release.Contents)
        {
            Place place = new(release.Meta.BaseId, listed.Kind, listed.IdOffset);
            if (release.Meta.IsUpdate)
            {
                _updateContents.TryAdd(listed.Id, place);
            }
            else
            {
                _baseContents[place] = _baseContents.GetValueOrDefault(place) ?? held;
            }
        }
    }

    // For bare NCAs, which come without a CNMT. The header's title ID includes the program index.
    private Dictionary<(ulong, NcaKind), HeldNca?> IndexByHeader(IEnumerable<HeldNca> ncas) => ncas
        .Where(nca => nca.Summary is { HasPatch: false } && !IsOfUpdate(nca.ContentId))
        .GroupBy(nca => (nca.Summary!.BaseTitleId, nca.Summary.Kind))
        .ToDictionary(fitting => fitting.Key, OnlyOne);

    private readonly record struct Place(ulong BaseId, ContentKind Kind, byte IdOffset);
}

using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Titles;

/// <summary>Gives each patch section the section that it applies to.</summary>
internal static class PatchPairing
{
    public static void Pair(ImageSet images, IReadOnlyList<Release> releases)
    {
        ILookup<ulong, Release> bases = releases.Where(release => !release.Meta.IsUpdate).ToLookup(release => release.Meta.TitleId);
        Dictionary<(ulong, ContentKind, byte), ImageEntry> baseContents = bases.SelectMany(group => group)
            .SelectMany(
                release => release.Contents, (release, content) => (Key: Place(release.Meta.TitleId, content.Record), content.Entry))
            .DistinctBy(content => content.Key)
            .ToDictionary();
        HashSet<(ulong, ContentKind, byte)> listedByBases =
            [.. bases.SelectMany(group => group).SelectMany(
                release => release.Meta.Contents, (release, record) => Place(release.Meta.TitleId, record))];

        // By ID, so that every copy of an update's NCA is paired, not only the one that titles/ shows.
        Dictionary<string, (ulong BaseId, ContentRecord Record)> updateContents = releases.Where(release => release.Meta.IsUpdate)
            .SelectMany(release => release.Contents, (release, content) => (release.Meta.BaseId, content.Record))
            .DistinctBy(content => content.Record.Id)
            .ToDictionary(content => content.Record.Id);
        Lazy<Dictionary<(ulong, NcaKind), ImageEntry?>> byHeader = new(() => IndexByHeader(images, updateContents.ContainsKey));

        foreach (ImageEntry entry in images.Entries)
        {
            foreach (NcaSection patch in entry.Nca?.Sections.Where(section => section.Header.IsPatch) ?? [])
            {
                if (updateContents.TryGetValue(entry.ContentId ?? "", out (ulong BaseId, ContentRecord Record) listed)
                    && bases.Contains(listed.BaseId))
                {
                    (ulong, ContentKind, byte) place = Place(listed.BaseId, listed.Record);

                    // A program that the update adds has nothing to patch.
                    patch.Base = listedByBases.Contains(place)
                        ? Original(baseContents.GetValueOrDefault(place), patch)
                        : new MemoryStorage(default);
                }
                else
                {
                    patch.Base = Original(byHeader.Value.GetValueOrDefault(Identity(patch.Nca.Header)), patch);
                }
            }
        }
    }

    private static (ulong, ContentKind, byte) Place(ulong baseId, ContentRecord record) => (baseId, record.Kind, record.IdOffset);

    private static (ulong, NcaKind) Identity(NcaHeader header) => (header.BaseTitleId, header.Kind);

    // For bare NCAs, which come without a CNMT. The header's title ID includes the program index. Where different NCAs
    // fit, none is chosen.
    private static Dictionary<(ulong, NcaKind), ImageEntry?> IndexByHeader(ImageSet images, Func<string, bool> isOfUpdate) => images.Entries
        .Where(entry => entry.Nca?.Section("romfs") is { Header.IsPatch: false } && !isOfUpdate(entry.ContentId ?? ""))
        .GroupBy(entry => Identity(entry.Nca!.Header))
        .ToDictionary(
            fitting => fitting.Key,
            fitting => fitting.DistinctBy(
                entry => Convert.ToHexString(entry.Nca!.Section("romfs")!.Header.MasterHash)).ToArray() is [var only] ? only : null);

    private static IStorage? Original(ImageEntry? entry, NcaSection patch)
    {
        if (entry?.Nca is not { } nca)
        {
            return entry?.Fault is { } fault ? new FaultyStorage(Limits.Size, fault) : null;
        }

        return nca.Section(patch.Name) is { } original
            ? new DeferredStorage(original.Header.Size, () => original.Decrypted)
            : new MemoryStorage(default);
    }
}

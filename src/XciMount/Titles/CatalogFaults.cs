using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Images;
using XciMount.Images.Summaries;

namespace XciMount.Titles;

/// <summary>What would give a user other files than they believe: absent NCAs, and releases not applied.</summary>
internal static class CatalogFaults
{
    public static IEnumerable<CatalogFault> Find(Catalog catalog, IReadOnlyList<ImageSummary> images)
    {
        foreach (Release release in catalog.Releases)
        {
            // A table that cannot be read has its own warning, and may hide what seems absent.
            ImageSummary image = images[release.Source.Image];
            bool mayBeHidden = image.Faults.Any(found => found is { Partition: not null, Entry: null });
            foreach (ListedNca absent in mayBeHidden ? [] : release.Absent)
            {
                yield return release.Source.Blame(Absent(release, absent));
            }
        }

        foreach (Release release in catalog.Copies.Where(release => !release.Meta.IsServed))
        {
            yield return release.Source.Blame(PassedOver(release.Meta));
        }

        foreach (HeldNca patch in catalog.Ncas.Where(nca => IsUnlistedPatch(nca, catalog, images[nca.Image])))
        {
            yield return patch.Blame(new PassedOverException(
                $"no CNMT lists this patch of title {patch.Summary!.BaseTitleId:X16}, so no title has it applied",
                "Add the update's Meta NCA with --with FILE, or read the patched files in this NCA's own folder."));
        }
    }

    public static AbsentNcaException Absent(Release release, ListedNca absent) => new(
        $"the {absent.Kind} NCA {absent.Id} of title {release.Meta.TitleId:X16} v{release.Meta.Version} "
        + "is in none of the images");

    private static PassedOverException PassedOver(ReleaseSummary meta)
    {
        string cause = $"title {meta.TitleId:X16} has a CNMT of kind 0x{(byte)meta.Kind:X2}, "
            + "which is no game, update or DLC and is passed over";
        string remedy = meta.Kind == MetaKind.Delta
            ? "It is a delta between two updates: add the whole update."
            : "Read its NCAs in the card view.";
        return new PassedOverException(cause, remedy);
    }

    // Bare NCAs alone have no titles, so there is nothing that the base could pass for.
    private static bool IsUnlistedPatch(HeldNca nca, Catalog catalog, ImageSummary image) =>
        nca.Summary is { HasPatch: true }
        && catalog.VersionOf(nca.ContentId) is null
        && (image.Container != Container.BareNca || catalog.Titles.Count > 0);
}

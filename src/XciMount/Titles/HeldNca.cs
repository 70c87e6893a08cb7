using XciMount.Faults;
using XciMount.Images;
using XciMount.Images.Summaries;

namespace XciMount.Titles;

/// <summary>One copy of an NCA.</summary>
/// <param name="image">Its image's place in the list that the catalog was made from.</param>
internal sealed class HeldNca(int image, EntrySummary entry)
{
    public int Image => image;

    public EntrySummary Entry => entry;

    public string? ContentId { get; } = entry.ContentId;

    /// <summary>Null if its header could not be read.</summary>
    public NcaSummary? Summary => entry.Nca;

    /// <summary>As far as its size and headers show.</summary>
    public bool IsBroken => Summary is null || entry.IsTruncated || Summary.Sections.Any(section => section.IsDamaged);

    public CatalogFault Blame(ImageException fault, string section = "") =>
        new(image, ImageFault.At(entry.Address, fault, section));
}

internal readonly record struct CatalogFault(int Image, ImageFault Found);

using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>What the pass over one file found, with what the checks across files need of it.</summary>
/// <param name="path">In the card view.</param>
internal sealed class EntryResult(int image, ImageEntry entry, string path)
{
    public (int Image, EntryAddress Address) Place { get; } = (image, entry.Address);

    public string Path => path;

    public string? ContentId { get; } = entry.ContentId;

    public bool IsNca { get; } = entry.IsNca;

    /// <summary>The checks of the file as a whole.</summary>
    public CheckList Whole { get; } = new();

    public List<SectionResult> Sections { get; } = [];

    /// <summary>Null if it did not open as an NCA.</summary>
    public NcaHeader? Header { get; set; }

    /// <summary>
    /// Its SHA-256 and size, with a proved conversion undone. Null if it cannot be compared with a CNMT.
    /// </summary>
    public (string Hash, long Size)? Content { get; set; }

    public ContentMeta? Meta { get; set; }

    /// <summary>Whether its name's hash proves it, as it is or with a conversion undone.</summary>
    public bool IsOriginal =>
        Whole.Checks.Any(check => check is { Kind: CheckKind.NcaName, Outcome: Outcome.Good or Outcome.Converted });

    public IEnumerable<CheckList> Lists => Sections.Select(section => section.List).Prepend(Whole);
}

internal sealed record SectionResult(int Index, bool IsPatch, CheckList List);

using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images;

namespace XciMount.Titles;

/// <summary>One version of a title, with those of its NCAs that are on hand.</summary>
/// <param name="Source">The Meta NCA.</param>
internal sealed record Release(ContentMeta Meta, ImageEntry Source, IReadOnlyList<(ContentRecord Record, ImageEntry Entry)> Contents)
{
    /// <summary>The CNMT of a Meta NCA.</summary>
    /// <exception cref="ImageException">It cannot be read.</exception>
    public static ContentMeta ReadMeta(NcaSection section) => ContentMeta.Read(
        section.OpenFile(name => name.EndsWith(".cnmt", StringComparison.Ordinal))
        ?? throw DamagedDataException.Malformed("the Meta NCA", "it holds no CNMT"));
}

using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>An image with all its NCAs opened, and the paths that they have in the card view.</summary>
internal sealed record CheckedImage(Image Image, ImagePaths Paths, IReadOnlyList<CheckedEntry> Entries)
{
    public static CheckedImage Open(Library library, int number)
    {
        Image image = library.Images[number].Open();
        ImagePaths paths = library.PathsOf(number);
        return new CheckedImage(image, paths, [.. image.Entries.Select(entry =>
        {
            ContentArchive? nca = entry.TryOpenNca(out ImageException? fault);
            return new CheckedEntry(entry, paths.Of(entry.Address), nca, fault is null ? null : library.Explain(fault));
        })]);
    }
}

/// <param name="Fault">Why it cannot be opened as the NCA that its name says it is.</param>
internal sealed record CheckedEntry(ImageEntry Entry, string Path, ContentArchive? Nca, ImageException? Fault)
{
    /// <summary>As stored, or unpacked if it is an NCZ.</summary>
    public IStorage Content => Nca?.Stored ?? TryOpenNcz() ?? Entry.Stored;

    /// <summary>A bare NCA has no table to say how long it should be.</summary>
    public bool IsTruncated =>
        Entry.IsTruncated || (Entry is { Record: null, IsCompressed: false } && Nca?.Header.ContentSize > Entry.Stored.Length);

    public string PathOf(NcaSection section) => TreePath.Join(Path, section.Name);

    private IStorage? TryOpenNcz()
    {
        try
        {
            return Entry.OpenNcz();
        }
        catch (ImageException)
        {
            return null;
        }
    }
}

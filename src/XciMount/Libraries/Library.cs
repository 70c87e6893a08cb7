using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Keys;
using XciMount.Names;
using XciMount.Storage;
using XciMount.Storage.Native;
using XciMount.Titles;

namespace XciMount.Libraries;

/// <summary>
/// All images of a run, which share their keys, tickets and cache. One image is a library of one. An image's number
/// is its place in <see cref="Images"/>.
/// </summary>
internal sealed class Library : IDisposable
{
    private readonly OpenImages _open;
    private readonly Gathering _gathered;
    private readonly string[] _tops;
    private readonly ImagePaths?[] _paths;

    // Null while the images are first read, when no ticket or base is on hand yet.
    private readonly Tickets? _tickets;
    private readonly Catalog? _catalog;

    /// <exception cref="NotAnImageException">An image cannot be opened or is none.</exception>
    /// <exception cref="KeyException">There is no key file, or its header key opens no NCA.</exception>
    /// <exception cref="VersionException">The chosen version is not on hand.</exception>
    public Library(ImageOptions options)
    {
        // Only their NCAs tell which images of a folder belong to a game, and which versions are on hand.
        bool needsKeys = options.View?.OpensNcas() != false
            || options.With.Any(Directory.Exists)
            || options.GameVersion is not null;
        string? titleKeysPath = needsKeys ? options.TitleKeysPath : null;
        KeyRing keys = new(options.KeysPath, titleKeysPath, rightsId => _tickets?.Find(rightsId) ?? []);
        Options = options;
        Names = NameRules.For(options.NameStyle);
        SectorCache cache = new(options.CacheSize, options.UsesLargePages ? LargePages.Advise : null);
        Context = new NcaContext(keys, cache, options.Verify);
        _open = new OpenImages(Context, FindBase, needsKeys);
        try
        {
            _gathered = new Gathering(options, _open);
            View = options.View ?? (Shelf is null ? View.Card : View.Titles);
            LibraryImage[] images = [.. Shelf?.Images ?? [_gathered.Main!], .. _gathered.With];
            _tickets = new Tickets(images);
            Images = [.. images.Select(image => image.WithTicketsOnHand())];
            _tops = Placement.Of(_gathered, Names);
            _paths = new ImagePaths[Images.Count];

            KeyCheck = new KeyCheck(keys, _tickets);
            HeaderKeyFault = View.OpensNcas() ? KeyCheck.FindHeaderFault(Images) : null;
            if (HeaderKeyFault is not null && !options.KeysAreOptional)
            {
                throw HeaderKeyFault;
            }

            NamedCount = Shelf is null ? 1 + _gathered.NamedWithCount : 0;
            ImageSummary[] summaries = [.. Images.Select(image => image.Summary)];
            _catalog = new Catalog(summaries, NamedCount, isLocked: nca => KeyCheck.FindFault(nca) is not null);
            NewestTitles = [.. Catalog.Titles.Where(title => _gathered.IsWanted(title.Id))];
            Titles = TitlesAt(options.GameVersion);
        }
        catch
        {
            _open.Dispose();
            throw;
        }
    }

    public ImageOptions Options { get; }

    public View View { get; }

    public NameRules Names { get; }

    public NcaContext Context { get; }

    /// <summary>The named folder. Null for a named image, which is then the first of <see cref="Images"/>.</summary>
    public Shelf? Shelf => _gathered.MainShelf;

    /// <summary>The named image or those of the library, then those of --with.</summary>
    public IReadOnlyList<LibraryImage> Images { get; }

    /// <summary>How many of the first images the user named one by one. Zero for a library.</summary>
    public int NamedCount { get; }

    public Catalog Catalog => _catalog!;

    public KeyCheck KeyCheck { get; }

    /// <summary>Why no NCA at all can be opened, where keys are optional.</summary>
    public KeyException? HeaderKeyFault { get; }

    public IReadOnlyList<Title> NewestTitles { get; }

    /// <summary>At the chosen version.</summary>
    public IReadOnlyList<Title> Titles { get; }

    /// <summary>What is amiss in how the paths were read, and belongs to no image.</summary>
    public IReadOnlyList<ImageException> Warnings => _gathered.Warnings;

    public IReadOnlyList<string> Notes => _gathered.Notes;

    /// <param name="version">As a user names it. Null is the newest.</param>
    /// <exception cref="VersionException">It is not on hand, or is ambiguous.</exception>
    public IReadOnlyList<Title> TitlesAt(string? version) =>
        version is null ? NewestTitles : new VersionChoice(version).Apply(NewestTitles);

    /// <summary>The image's own folder in the views that show images.</summary>
    public string TopOf(int image) => _tops[image];

    public ImagePaths PathsOf(int image) => _paths[image] ??= new ImagePaths(Images[image], _tops[image], Names, View);

    /// <summary>How reports name an image of a library. Loose NCAs and tickets go by their folder.</summary>
    public string ReportedPathOf(int image)
    {
        if (Shelf is null || image >= Shelf.Images.Count)
        {
            return _tops[image];
        }

        string path = Images[image].Source.Path;
        if (!Images[image].IsLoose)
        {
            return path;
        }

        string folder = TreePath.Parent(path);
        return folder.Length > 0 ? folder : ".";
    }

    /// <exception cref="ImageException">It cannot be opened.</exception>
    public ContentArchive Open(HeldNca nca) => Images[nca.Image].OpenNca(nca.Entry.Address);

    /// <summary>Blames a header that did not decrypt on the key, where that key opened no NCA at all.</summary>
    public ImageException Explain(ImageException fault) =>
        ImageEntry.IsUnopenedHeader(fault) ? HeaderKeyFault ?? fault : fault;

    public void Dispose()
    {
        foreach (LibraryImage image in Images)
        {
            image.IfOpen?.Dispose();
        }

        _open.Dispose();
    }

    private BaseNca? FindBase(string? contentId, NcaHeader patch)
    {
        if (_catalog?.Pairing.BaseOf(contentId, patch.BaseTitleId, patch.Kind) is not { } paired)
        {
            return null;
        }

        return new BaseNca(() => paired.Nca is { } nca ? Open(nca) : null);
    }
}

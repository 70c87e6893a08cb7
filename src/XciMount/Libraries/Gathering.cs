using XciMount.Faults;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Jobs;
using XciMount.Sources;

namespace XciMount.Libraries;

/// <summary>Turns the paths of a command line into images: the one image or library, and what --with adds.</summary>
internal sealed class Gathering
{
    // A title's updates, DLC and further programs differ from it only below this.
    private const ulong GameMask = ~0x1FFFUL;

    private readonly ImageOptions _options;
    private readonly OpenImages _open;
    private readonly List<Shelf> _withShelves = [];

    /// <exception cref="NotAnImageException">A named image cannot be opened, or a library holds none.</exception>
    /// <exception cref="KeyException">Only a key could tell whether a named file is an NCA.</exception>
    public Gathering(ImageOptions options, OpenImages open)
    {
        (_options, _open) = (options, open);
        string[] paths = [options.Path, .. options.With];
        LibraryImage?[] images = InFlight.Select(paths, TryOpenImage);
        Main = images[0];
        MainShelf = Main is null ? ScanShelf(options.Path) : null;
        foreach ((string path, LibraryImage? image) in paths.Zip(images).Skip(1))
        {
            AddWith(path, image);
        }

        bool isSplitFolder = Main is not null && Directory.Exists(options.Path);
        if (isSplitFolder && Shelf.HoldsMoreThan(Main!.Source.Set, options.Path, options, open))
        {
            Warnings.Add(new PassedOverException(
                $"{options.Path} is read as one split dump, but holds other images too",
                "Add --library to open them all."));
        }

        TakeFromShelves();
    }

    /// <summary>Null for a library.</summary>
    public LibraryImage? Main { get; }

    /// <summary>Null for one image.</summary>
    public Shelf? MainShelf { get; }

    /// <summary>The images that were named, then those taken from folders.</summary>
    public List<LibraryImage> With { get; } = [];

    /// <summary>How many of <see cref="With"/> were named.</summary>
    public int NamedWithCount { get; private set; }

    public List<ImageException> Warnings { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>Null where all are wanted.</summary>
    private HashSet<ulong>? Games { get; set; }

    /// <summary>False for a game that only came along in an image of a --with folder.</summary>
    public bool IsWanted(ulong titleId) => Games?.Contains(titleId & GameMask) != false;

    private static HashSet<ulong> GamesOf(IEnumerable<LibraryImage> images) =>
        [.. images.SelectMany(NcasOf).Select(GameOf)];

    private static IEnumerable<NcaSummary> NcasOf(LibraryImage image) =>
        image.Summary.Entries.Select(entry => entry.Nca).OfType<NcaSummary>();

    private static ulong GameOf(NcaSummary nca) => (nca.Release?.ApplicationId ?? nca.BaseTitleId) & GameMask;

    private static bool HoldsTicketFor(LibraryImage image, HashSet<string?> rightsIds) =>
        image.Summary.Entries.Any(entry => entry.Ticket is { } ticket && rightsIds.Contains(ticket.RightsId));

    // Null for a folder that does not open as one split dump.
    private LibraryImage? TryOpenImage(string path)
    {
        bool isFolder = Directory.Exists(path);
        try
        {
            return isFolder && _options.ForcesLibrary ? null : OpenImage(path);
        }
        catch (ImageException fault) when (isFolder && fault is NotAnImageException or KeyException && !fault.IsPassing)
        {
            return null;
        }
    }

    private LibraryImage OpenImage(string path)
    {
        try
        {
            string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
            FoundFile source = new(name, SplitSet.Find(path), Stamp: default);
            Image image = _open.Read(_open.OpenFile(source), source);
            return LibraryImage.Of(source, image, Summariser.Summarise(image, _open.NeedsKeys), _open);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw SourceFaults.CannotOpen(path, error);
        }
    }

    private Shelf ScanShelf(string folder)
    {
        Shelf shelf = Shelf.Scan(folder, _options, _open);
        return shelf switch
        {
            { Images.Count: > 0 } => shelf,
            { Unreadable: [UnreadableFile first, ..] } => throw first.Fault.Copy(),
            _ => throw new NotAnImageException(
                $"{folder} is a folder with no image in it", "Name a dump, or a folder that holds some."),
        };
    }

    private void AddWith(string path, LibraryImage? image)
    {
        if (image is not null)
        {
            With.Add(image);
            NamedWithCount++;
            return;
        }

        Shelf shelf = ScanShelf(path);
        _withShelves.Add(shelf);
        if (shelf.Unreadable is [UnreadableFile first, ..])
        {
            string others = shelf.Unreadable.Count > 1 ? $" and {shelf.Unreadable.Count - 1:N0} more" : "";
            Notes.Add($"In {path}, {first.Path}{others} cannot be read, and may hold an update. "
                + "'xcimount info' of that folder says why.");
        }
    }

    private void TakeFromShelves()
    {
        if (_withShelves.Count == 0)
        {
            return;
        }

        LibraryImage[] own = [.. MainShelf?.Images ?? [Main!], .. With];
        Games = GamesOf(own);

        // The folder may hold the named image itself.
        HashSet<string> taken = [.. own.Select(image => Path.GetFullPath(image.Source.Set.Parts[0]))];
        LibraryImage[] offered = [.. _withShelves
            .SelectMany(shelf => shelf.Images)
            .Where(image => taken.Add(image.Source.Set.Parts[0]))];
        HashSet<LibraryImage> wanted = [.. offered.Where(image => NcasOf(image).Any(nca => IsWanted(GameOf(nca))))];
        HashSet<string?> rightsIds = [.. own.Concat(wanted).SelectMany(NcasOf).Select(nca => nca.Keys?.RightsId)];
        With.AddRange(offered.Where(image => wanted.Contains(image) || HoldsTicketFor(image, rightsIds)));
    }
}

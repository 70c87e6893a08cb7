using System.Collections.Concurrent;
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

    // Why a folder did not open as a split dump, for the case that it holds nothing else.
    private readonly ConcurrentDictionary<string, ImageException> _splitFaults = [];

    /// <exception cref="NotAnImageException">A named image cannot be opened, or a library holds none.</exception>
    /// <exception cref="KeyException">Only a key could tell whether a named file is an NCA.</exception>
    public Gathering(ImageOptions options, OpenImages open)
    {
        (_options, _open) = (options, open);
        string[] paths = [options.Path, .. options.With];
        LibraryImage?[] images = InFlight.Select(paths, TryOpenImage);
        Main = images[0];
        MainShelf = Main is null ? ScanShelf(options.Path, takesTickets: false) : null;
        foreach ((string path, LibraryImage? image) in paths.Zip(images).Skip(1))
        {
            AddWith(path, image);
        }

        foreach ((string path, LibraryImage? image) in paths.Zip(images))
        {
            bool isSplitFolder = image is not null && Directory.Exists(path);
            if (isSplitFolder && Shelf.HoldsMoreThan(image!.Source.Set, path, options, open))
            {
                Warnings.Add(new PassedOverException(
                    $"{path} is read as one split dump, but holds other images too",
                    "Add --library to open them all."));
            }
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

    private static IEnumerable<NcaSummary> NcasOf(LibraryImage image) => image.Summary.Ncas;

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
        catch (ImageException fault) when (isFolder && fault is KeyException or { IsTruncation: true })
        {
            _splitFaults[path] = fault;
            return null;
        }
        catch (NotAnImageException fault) when (isFolder && !fault.IsPassing)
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

            // A daemon leaves the current folder.
            source = source with { Set = source.Set with { Parts = [.. source.Set.Parts.Select(Path.GetFullPath)] } };
            return LibraryImage.Of(source, image, Summariser.Summarise(image, _open.NeedsKeys), _open);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw SourceFaults.CannotOpen(path, error);
        }
    }

    /// <param name="takesTickets">Whether tickets alone are enough.</param>
    private Shelf ScanShelf(string folder, bool takesTickets)
    {
        Shelf shelf = Shelf.Scan(folder, _options, _open);
        return shelf switch
        {
            _ when shelf.Images.Any(image => takesTickets || image.Summary.Container != Container.Ticket) => shelf,
            _ when _splitFaults.TryGetValue(folder, out ImageException? fault) => throw fault.Copy(),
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

        Shelf shelf = ScanShelf(path, takesTickets: true);
        _withShelves.Add(shelf);

        // With no NCA header to go by, nothing says whose they are.
        IEnumerable<string> ofUnknownGame = shelf.Images
            .Where(found => found.Summary.Faults.Count > 0 && !NcasOf(found).Any())
            .Select(found => found.Source.Path);
        string[] unreadable = [.. shelf.Unreadable.Select(file => file.Path), .. ofUnknownGame];
        if (unreadable is [string first, ..])
        {
            string others = unreadable.Length > 1 ? $" and {unreadable.Length - 1:N0} more" : "";
            Notes.Add($"In {path}, {first}{others} cannot be read, and may hold an update. "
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
        HashSet<string> taken = [.. own.Select(image => image.Source.Set.Parts[0])];
        LibraryImage[] offered = [.. _withShelves
            .SelectMany(shelf => shelf.Images)
            .Where(image => taken.Add(image.Source.Set.Parts[0]))];
        HashSet<LibraryImage> wanted = [.. offered.Where(image => NcasOf(image).Any(nca => IsWanted(GameOf(nca))))];
        HashSet<string?> rightsIds = [.. own.Concat(wanted).SelectMany(NcasOf).Select(nca => nca.Keys?.RightsId)];
        With.AddRange(offered.Where(image => wanted.Contains(image) || HoldsTicketFor(image, rightsIds)));
    }
}

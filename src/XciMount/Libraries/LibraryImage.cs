using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Names;
using XciMount.Sources;

namespace XciMount.Libraries;

/// <summary>One image of a run. Its summary stays in memory; it is opened on need, and let go of when idle.</summary>
internal sealed class LibraryImage(FoundFile source, ImageSummary summary, OpenImages open)
{
    private readonly Lock _opening = new();
    private ImageFile? _file;
    private WeakReference<Image>? _opened;

    /// <summary>Its files. The path is relative to its library, or just the name if the user named it.</summary>
    public FoundFile Source => source;

    public ImageSummary Summary => summary;

    /// <summary>The name of its file, or of the folder of its parts.</summary>
    public string Name => TreePath.Name(source.Path);

    /// <summary>An NCA or a ticket as a file of its own. In a library, a folder's count as one image.</summary>
    public bool IsLoose => summary.Container is Container.BareNca or Container.Ticket;

    /// <summary>The image, if it is open anyway.</summary>
    public Image? IfOpen => _opened is { } opened && opened.TryGetTarget(out Image? image) ? image : null;

    /// <summary>For an image that has just been read for its summary.</summary>
    public static LibraryImage Of(FoundFile source, Image image, ImageSummary summary, OpenImages open)
    {
        LibraryImage made = new(source, summary, open)
        {
            _file = image.File,
            _opened = new WeakReference<Image>(image),
        };
        open.Keep(made, image);
        return made;
    }

    /// <summary>
    /// Itself, or summarised again where its metadata needed a ticket: that may lie behind it, or in another image.
    /// </summary>
    public LibraryImage WithTicketsOnHand()
    {
        bool lackedTicket = summary.Faults.Any(found => found is { Fault: KeyException, Section.Length: > 0 })
            && summary.Entries.Any(IsMetadataWithRightsId);
        if (!lackedTicket)
        {
            return this;
        }

        try
        {
            Image image = Open();
            return Of(source, image, Summariser.Summarise(image, opensNcas: true), open);
        }
        catch (ImageException)
        {
            return this;
        }
    }

    /// <exception cref="ImageException">It cannot be read for now, or no longer fits its summary.</exception>
    public Image Open()
    {
        Image image = IfOpen ?? Reopen();
        open.Keep(this, image);
        return image;
    }

    /// <exception cref="ImageException">As for <see cref="Open"/> and <see cref="ImageEntry.OpenNca"/>.</exception>
    public ContentArchive OpenNca(EntryAddress address)
    {
        PartitionSummary partition = summary.Partitions[address.Partition];
        NcaSummary? known = partition.IsSystemUpdate ? null : partition.Entries[address.Index].Nca;
        try
        {
            ContentArchive nca = Open()[address].OpenNca();
            bool isAnother = known is not null && known.Fingerprint != Fingerprints.Of(nca.Header.Bytes.Span);
            return isAnother ? throw Changed() : nca;
        }
        catch (DamagedDataException fault) when (known is not null && ImageEntry.IsUnopenedHeader(fault))
        {
            throw new KeyException(
                "header_key does not open an NCA that was opened when the library was scanned",
                "Check header_key in the key file. If it is right, run 'xcimount verify'.");
        }
    }

    private static bool IsMetadataWithRightsId(EntrySummary entry) =>
        entry.Nca is { Kind: NcaKind.Meta or NcaKind.Control, Keys.RightsId: not null };

    private Image Reopen()
    {
        lock (_opening)
        {
            if (IfOpen is { } opened)
            {
                return opened;
            }

            Image image = Read();
            IEnumerable<ImageException?> faults = image.Partitions.Select(partition => partition.Fault);
            if (faults.FirstOrDefault(fault => fault is { IsPassing: true }) is { } passing)
            {
                throw passing.Copy();
            }

            if (!MatchesSummary(image))
            {
                throw Changed();
            }

            // The file is kept, since it knows which image it must stay.
            _file = image.File;
            _opened = new WeakReference<Image>(image);
            return image;
        }
    }

    // It was an image when the tree was laid out, so whatever is wrong now may come right again.
    private Image Read()
    {
        try
        {
            return open.Read(_file ?? open.OpenFile(source), source);
        }
        catch (NotAnImageException fault)
        {
            throw DamagedDataException.Passing(fault.Cause, "Put the image back as it was, or mount again.");
        }
    }

    private bool MatchesSummary(Image image) =>
        image.Container == summary.Container
        && image.File.Length == summary.Size
        && HasSameEntryCounts(image)
        && summary.Entries.All(entry => image[entry.Address].StoredName == entry.StoredName)
        && Fingerprints.OfStart(image.Card?.Data ?? image.File) == summary.Fingerprint;

    private bool HasSameEntryCounts(Image image) => image.Partitions
        .Select(partition => partition.Entries.Count)
        .SequenceEqual(summary.Partitions.Select(known => known.EntryCount));

    private DamagedDataException Changed() =>
        DamagedDataException.Passing($"{Name} has changed since it was scanned", "Mount again.");
}

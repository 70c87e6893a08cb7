using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;

namespace XciMount.Images.Summaries;

/// <summary>
/// Reads an image's summary: the NCA headers outside the system update, each CNMT, the names and the tickets.
/// </summary>
internal sealed class Summariser
{
    private const string OnceReadableAgain = "Once the image can be read again, mount again or repeat the command.";

    private static readonly DamagedDataException s_noCardHeader = new(
        "the card's header is missing, as nsz leaves a dump that had the key area",
        "Every partition is served all the same. Only a new dump brings the header back.");

    private readonly Image _image;
    private readonly bool _opensNcas;
    private readonly StartupBudget _budget = new();
    private readonly List<ImageFault> _faults = [];
    private int _metaNcas;

    private Summariser(Image image, bool opensNcas) => (_image, _opensNcas) = (image, opensNcas);

    /// <param name="opensNcas">False tells only of the container, and needs no key.</param>
    public static ImageSummary Summarise(Image image, bool opensNcas) => new Summariser(image, opensNcas).Summarise();

    // The tree is laid out from the summary once, so here it is not enough that the drive comes back.
    private static ImageFault WithLastingAdvice(ImageFault found) =>
        found.Fault is DamagedDataException { IsPassing: true } fault
            ? found with { Fault = DamagedDataException.Passing(fault.Cause, OnceReadableAgain) }
            : found;

    private ImageSummary Summarise()
    {
        if (_image is { Container: Container.Card, Card: null })
        {
            _faults.Add(new ImageFault(s_noCardHeader));
        }

        ulong fingerprint = Fingerprints.OfStart(_image.Card?.Data ?? _image.File);
        PartitionSummary[] partitions = [.. _image.Partitions.Select(Summarise)];
        return new ImageSummary(_image.Container, _image.File.Length, _image.IsCompressed, fingerprint, partitions)
        {
            Faults = [.. _faults.Select(WithLastingAdvice)],
            FullCardSize = _image is { Card: { } card, HasRewrittenTables: false }
                ? Math.Max(card.Data.Length, card.Header.Capacity ?? 0)
                : null,
        };
    }

    private PartitionSummary Summarise(Partition partition, int number)
    {
        if (partition.Fault is { } fault)
        {
            _faults.Add(new ImageFault(fault, number));
        }

        foreach (ImageEntry entry in partition.Entries.Where(entry => entry.IsTruncated))
        {
            _faults.Add(ImageFault.At(entry.Address, _image.File.Truncated()));
        }

        IEnumerable<ImageEntry> entries = partition.IsSystemUpdate
            ? partition.Entries.Where(IsTicket)
            : partition.Entries;
        return new PartitionSummary(
            partition.Record?.Name ?? "", partition.Entries.Count, [.. entries.Select(Summarise)]);
    }

    private EntrySummary Summarise(ImageEntry entry)
    {
        ContentArchive? nca = _opensNcas && entry.IsNca ? Try(entry, "", entry.OpenNca) : null;

        // A bare NCA has no table to say how long it should be.
        bool isCutOff = entry is { Record: null, IsCompressed: false } && nca?.Header.ContentSize > entry.Stored.Length;
        if (isCutOff)
        {
            _faults.Add(ImageFault.At(entry.Address, _image.File.Truncated()));
        }

        Ticket? ticket = _opensNcas && IsTicket(entry) ? Try(entry, "", () => Ticket.TryRead(entry.Stored)) : null;
        return new EntrySummary(
            entry.Address,
            entry.StoredName,
            entry.IsNca,
            entry.IsTruncated || isCutOff,
            nca is null ? null : Summarise(entry, nca),
            ticket is null ? null : new TicketSummary(ticket.RightsId, IsPersonalised: ticket.EncryptedKey is null));
    }

    private NcaSummary Summarise(ImageEntry entry, ContentArchive nca)
    {
        NcaSummary summary = NcaSummary.Of(nca);
        if (nca.Section("meta") is { } meta)
        {
            return summary with { Release = Try(entry, meta.Name, () => ReadRelease(meta)) };
        }

        return nca.Header.Kind == NcaKind.Control && nca.Section("romfs") is { Header.IsPatch: false } control
            && _budget.TrySpend(nca)
            ? summary with { Control = Try(entry, control.Name, () => ControlSummary.Read(control)) }
            : summary;
    }

    private ReleaseSummary ReadRelease(NcaSection meta)
    {
        if (++_metaNcas > Limits.MetaNcas)
        {
            throw DamagedDataException.PastLimit("the number of Meta NCAs", Limits.MetaNcas);
        }

        return _budget.TrySpend(meta.Nca)
            ? ReleaseSummary.Read(meta)
            : throw DamagedDataException.Malformed("the Meta NCA", "it is packed too large to read at start-up");
    }

    private bool IsTicket(ImageEntry entry) =>
        _image.Container == Container.Ticket
            || (entry.Record is not null && ImageEntry.HasExtension(entry.StoredName, ".tik"));

    private T? Try<T>(ImageEntry entry, string section, Func<T?> read) where T : class
    {
        try
        {
            return read();
        }
        catch (ImageException fault)
        {
            _faults.Add(ImageFault.At(entry.Address, fault, section));
            return null;
        }
    }
}

using XciMount.Faults;
using XciMount.Formats.Card;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Formats.PartitionFs;
using XciMount.Formats.RomFs;
using XciMount.Sources;
using XciMount.Storage;

namespace XciMount.Images;

/// <summary>Gives a patch the NCA that it applies to, or null while that is not on hand.</summary>
internal delegate BaseNca? BaseFinder(string? contentId, NcaHeader patch);

/// <summary>Tells one dump's container by its content, and reads its tables.</summary>
/// <param name="path">Of the file, or of its first part.</param>
/// <param name="needsKeys">False takes a bare NCA on trust where no key opens it, and reads no card info.</param>
internal sealed class ImageReader(ImageFile file, string path, NcaContext context, BaseFinder findBase, bool needsKeys)
{
    // Where nsz puts the root partition, whether or not it has kept the card's header.
    private const long UsualRootOffset = 0xF000;

    private int _entryCount;

    /// <exception cref="NotAnImageException">It is no known container, or its outer table is unreadable.</exception>
    /// <exception cref="KeyException">Only a key could tell whether it is an NCA.</exception>
    public Image Read()
    {
        try
        {
            return TryReadCard() ?? TryReadPackage() ?? TryReadSmallFile() ?? ReadBareNca();
        }
        catch (DamagedDataException fault)
        {
            string cause = fault.Cause.Contains(file.Name) ? fault.Cause : $"{file.Name}: {fault.Cause}";
            throw new NotAnImageException(cause, fault.Remedy)
            {
                IsPassing = fault.IsPassing,
                IsTruncation = fault.IsTruncation,
            };
        }
    }

    private Image? TryReadCard()
    {
        Gamecard? card = Gamecard.TryRead(file, () => needsKeys ? context.Keys.OptionalKeys?.CardInfoKey : null);
        if (card is null)
        {
            // Tables that still have their hashes show that no compressor was at work, and that the header is lost.
            Image? headless = IsCardWithoutHeader() ? ReadCard(card: null, UsualRootOffset) : null;
            return headless is { HasRewrittenTables: true } ? headless : null;
        }

        if (card.IsForSwitch2)
        {
            throw new NotAnImageException(
                $"{file.Name} is a Switch 2 card, which is unsupported",
                "Only cards of the first Switch can be opened.")
            {
                IsUnsupported = true,
            };
        }

        return ReadCard(card, card.HeaderOffset + card.Header.RootOffset);
    }

    // Of a dump with the key area nsz keeps only the initial data, whose second half is zeros.
    private bool IsCardWithoutHeader() =>
        file.HasBytesAt(CardHeader.MagicOffset, new byte[CardHeader.Size - CardHeader.MagicOffset])
        && !file.HasBytesAt(0, new byte[CardHeader.MagicOffset])
        && !file.HasBytesAt(0, "HFS0"u8) && !file.HasBytesAt(0, "PFS0"u8)
        && file.HasBytesAt(UsualRootOffset, "HFS0"u8);

    private Image ReadCard(Gamecard? card, long rootPosition)
    {
        IStorage root = file.Slice(rootPosition, Limits.Size);
        IReadOnlyList<PartitionEntry> records = PartitionTable.ReadHfs0(root).Entries;
        if (records.Count > Limits.Partitions)
        {
            throw DamagedDataException.PastLimit("the number of partitions", Limits.Partitions);
        }

        IStorage[] contents = DisjointContents(root, records);
        IEnumerable<Partition> partitions = records.Select(
            (record, number) => ReadPartition(number, record, contents[number], rootPosition + record.Offset));
        return new Image(file, Container.Card, card, [.. partitions]);
    }

    private Partition ReadPartition(int number, PartitionEntry record, IStorage content, long position)
    {
        try
        {
            ImageEntry[] entries = ReadEntries(number, PartitionTable.ReadHfs0(content), content, position);

            // Compressors round the last partition's size up without padding the file.
            bool endsPastFile = position + content.Length > file.Length;
            bool lacksOnlyPadding = endsPastFile && !entries.Any(entry => entry.IsTruncated);
            IStorage stored = lacksOnlyPadding ? content.Slice(0, file.Length - position) : content;
            return new Partition(stored, record, entries, Fault: null);
        }
        catch (ImageException fault)
        {
            return new Partition(content, record, Entries: [], fault);
        }
    }

    private Image? TryReadPackage()
    {
        Image Of(Container container, PartitionTable table) =>
            Single(container, ReadEntries(partition: 0, table, file, position: 0));

        if (file.HasBytesAt(0, "PFS0"u8))
        {
            return Of(Container.Package, PartitionTable.ReadPfs0(file));
        }

        return file.HasBytesAt(0, "HFS0"u8) ? Of(Container.BarePartition, PartitionTable.ReadHfs0(file)) : null;
    }

    private Image? TryReadSmallFile()
    {
        Image Of(Container container) =>
            Single(container, [new ImageEntry(file.Name, file, context) { IsNca = false }]);

        if (RomFileSystem.Starts(file))
        {
            return Of(Container.BareRomFs);
        }

        bool isTicket = file.Length <= Limits.LooseTicketSize && Ticket.TryRead(file) is not null;
        return isTicket ? Of(Container.Ticket) : null;
    }

    private Image ReadBareNca()
    {
        if (ForeignFile.Identify(file, path) is { } foreign)
        {
            throw foreign;
        }

        ImageEntry entry = new(file.Name, file, ContextOf(file.Name)) { IsNca = true };
        if (entry.TryOpenNca(out ImageException? fault) is null)
        {
            ImageException explained = ForeignFile.ExplainUnopened(file, path, fault!);
            bool isTakenOnTrust = !needsKeys && explained is KeyException && ForeignFile.ClaimsToBeNca(file);
            if (!isTakenOnTrust)
            {
                throw explained;
            }
        }

        return Single(Container.BareNca, [entry]);
    }

    private Image Single(Container container, ImageEntry[] entries) =>
        new(file, container, Card: null, [new Partition(file, Record: null, entries, Fault: null)]);

    private ImageEntry[] ReadEntries(int partition, PartitionTable table, IStorage content, long position)
    {
        if (_entryCount + table.Entries.Count > Limits.PartitionEntries)
        {
            throw DamagedDataException.PastLimit("the number of files on a card", Limits.PartitionEntries);
        }

        _entryCount += table.Entries.Count;
        IStorage[] contents = DisjointContents(content, table.Entries);
        return [.. table.Entries.Select(ToEntry)];

        ImageEntry ToEntry(PartitionEntry record, int index) =>
            new(record.Name, contents[index], ContextOf(record.Name))
            {
                Address = new EntryAddress(partition, index),
                Record = record,
                Position = position + record.Offset,
                IsTruncated = record.Size > 0 && position + record.Offset + record.Size > file.Length,
            };
    }

    private NcaContext ContextOf(string storedName) =>
        context with { FindBase = patch => findBase(ImageEntry.ContentIdIn(storedName), patch) };

    // An entry that runs into the next is readable only up to it, so no table can have a byte worked on twice.
    private static IStorage[] DisjointContents(IStorage partition, IReadOnlyList<PartitionEntry> records)
    {
        IStorage[] contents = new IStorage[records.Count];
        long next = long.MaxValue;
        foreach (int index in Enumerable.Range(0, records.Count).OrderByDescending(index => records[index].Offset))
        {
            (long offset, long size) = (records[index].Offset, records[index].Size);
            long room = next - offset;
            contents[index] = size <= room
                ? partition.Slice(offset, size)
                : partition.Slice(offset, room).Slice(0, size);
            next = size > 0 ? offset : next;
        }

        return contents;
    }
}

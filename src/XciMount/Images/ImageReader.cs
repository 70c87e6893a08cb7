using XciMount.Faults;
using XciMount.Formats.Card;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
using XciMount.Formats.PartitionFs;
using XciMount.Names;
using XciMount.Sources;
using XciMount.Storage;

namespace XciMount.Images;

/// <summary>Tells one dump's container by its content, and reads its tables and NCA headers.</summary>
/// <param name="opensNcas">False leaves every file as it is stored, and needs no key.</param>
/// <param name="reservedNames">What else stands in the folder that the image's entries will stand in.</param>
internal sealed class ImageReader(NcaContext context, NameRules names, bool opensNcas, string[] reservedNames)
{
    private const int ContentIdLength = 32;

    private readonly StartupBudget _budget = new();
    private int _entryCount;

    /// <summary>The fault of an NCA whose header does not decrypt.</summary>
    public static DamagedDataException UnopenedHeader { get; } = new(
        "the NCA header cannot be decrypted: it is damaged, or made for other keys", DamagedDataException.DumpAgain);

    /// <exception cref="NotAnImageException">It is none of the containers, or its outermost table is unreadable.</exception>
    /// <exception cref="KeyException">Only a key could tell whether it is an NCA.</exception>
    public Image Read(ImageFile file, string sourcePath, string treePath)
    {
        try
        {
            if (Gamecard.TryRead(file, () => opensNcas ? context.Keys.OptionalKeys?.CardInfoKey : null) is { } card)
            {
                return ReadCard(file, card, treePath);
            }

            if (file.HasBytesAt(0, "PFS0"u8))
            {
                IReadOnlyList<ImageEntry> entries = ReadEntries(file, PartitionTable.ReadPfs0(file), file, 0, treePath, reservedNames);
                return new Image(treePath, file, Container.Package, null, [new Partition("", treePath, file, null, entries, null)]);
            }

            return ReadBareNca(file, sourcePath, treePath);
        }
        catch (DamagedDataException fault)
        {
            throw new NotAnImageException(fault.Cause.Contains(file.Name) ? fault.Cause : $"{file.Name}: {fault.Cause}", fault.Remedy);
        }
    }

    private Image ReadCard(ImageFile file, Gamecard card, string treePath)
    {
        if (card.IsForSwitch2)
        {
            throw new NotAnImageException(
                $"{file.Name} is a Switch 2 card, which is unsupported", "Only cards of the first Switch can be opened.");
        }

        long rootPosition = card.HeaderOffset + card.Header.RootOffset;
        IStorage root = file.Slice(rootPosition, Limits.Size);
        IReadOnlyList<PartitionEntry> records = PartitionTable.ReadHfs0(root).Entries;
        if (records.Count > Limits.Partitions)
        {
            throw DamagedDataException.PastLimit("the number of partitions", Limits.Partitions);
        }

        string[] shown = [.. records.Select(record => record.Name)];
        names.Assign(shown, reservedNames);
        IStorage[] contents = DisjointContents(root, records);
        return new Image(treePath, file, Container.Card, card, [.. records.Select((record, index) =>
            ReadPartition(
                file, record, contents[index], rootPosition + record.Offset, shown[index], TreePath.Join(treePath, shown[index])))]);
    }

    private Partition ReadPartition(ImageFile file, PartitionEntry record, IStorage content, long position, string name, string path)
    {
        try
        {
            IReadOnlyList<ImageEntry> entries = ReadEntries(file, PartitionTable.ReadHfs0(content), content, position, path, []);

            // Compressors round the last partition's size up without padding the file.
            bool lacksOnlyPadding = position + content.Length > file.Length && !entries.Any(entry => entry.IsTruncated);
            return new Partition(name, path, lacksOnlyPadding ? content.Slice(0, file.Length - position) : content, record, entries, null);
        }
        catch (ImageException fault)
        {
            return new Partition(name, path, content, record, [], fault);
        }
    }

    private ImageEntry[] ReadEntries(
        ImageFile file, PartitionTable table, IStorage partition, long position, string path, string[] reserved)
    {
        if (_entryCount + table.Entries.Count > Limits.PartitionEntries)
        {
            throw DamagedDataException.PastLimit("the number of files on a card", Limits.PartitionEntries);
        }

        _entryCount += table.Entries.Count;
        string[] shown =
            [.. table.Entries.Select(record => opensNcas && HasExtension(record.Name, ".ncz") ? record.Name[..^1] + "a" : record.Name)];
        names.Assign(shown, reserved);
        IStorage[] contents = DisjointContents(partition, table.Entries);
        return [.. table.Entries.Select((record, index) =>
        {
            long start = position + record.Offset;
            bool isTruncated = record.Size > 0 && start + record.Size > file.Length;
            ImageEntry entry = new(shown[index], TreePath.Join(path, shown[index]), contents[index], record, start, isTruncated);
            return opensNcas && (HasExtension(record.Name, ".nca") || HasExtension(record.Name, ".ncz"))
                ? OpenNca(entry, record.Name)
                : entry;
        })];
    }

    // An entry that runs into the next is readable only up to it. So no byte is worked on twice, whatever a table claims.
    private static IStorage[] DisjointContents(IStorage partition, IReadOnlyList<PartitionEntry> records)
    {
        IStorage[] contents = new IStorage[records.Count];
        long next = long.MaxValue;
        foreach (int index in Enumerable.Range(0, records.Count).OrderByDescending(index => records[index].Offset))
        {
            (long offset, long size) = (records[index].Offset, records[index].Size);
            contents[index] = size <= next - offset ? partition.Slice(offset, size) : partition.Slice(offset, next - offset).Slice(0, size);
            next = size > 0 ? offset : next;
        }

        return contents;
    }

    private Image ReadBareNca(ImageFile file, string sourcePath, string treePath)
    {
        if (ForeignFile.Identify(file, sourcePath) is { } foreign)
        {
            throw foreign;
        }

        ImageEntry stored = new("", treePath, file, null, 0, false);
        ImageEntry entry = OpenNca(stored, file.Name);
        if (entry.Nca is null)
        {
            throw ForeignFile.ExplainUnopened(file, sourcePath, entry.Fault!);
        }

        string[] shown = [file.Name];
        names.Assign(shown, reservedNames);
        entry = opensNcas
            ? entry with { IsTruncated = entry.Ncz is null && entry.Nca.Header.ContentSize > file.Length }
            : stored with { Name = shown[0], Path = TreePath.Join(treePath, shown[0]) };
        return new Image(treePath, file, Container.BareNca, null, [new Partition("", treePath, file, null, [entry], null)]);
    }

    private ImageEntry OpenNca(ImageEntry entry, string storedName)
    {
        string stem = storedName.Split('.')[0];
        entry =
            entry with { ContentId = stem.Length == ContentIdLength && stem.All(char.IsAsciiHexDigit) ? stem.ToLowerInvariant() : null };
        try
        {
            if (HoldsNcz(entry))
            {
                entry = entry with { Ncz = new NczStorage(entry.Stored, context.Cache) };
            }

            return NcaHeader.TryRead(entry.Stored, context.Keys.HeaderCipher) is { } header
                ? entry with
                {
                    Nca = new ContentArchive(entry.Ncz ?? entry.Stored, header, context),
                    IsCostlyToCheck = !_budget.TrySpend(header, entry.Ncz),
                }
                : entry with { Fault = UnopenedHeader };
        }
        catch (ImageException fault)
        {
            return entry with { Fault = fault };
        }
    }

    // An NCA cut off before the place of the NCZ magic still has a header to show.
    private static bool HoldsNcz(ImageEntry entry)
    {
        try
        {
            return NczStorage.IsNcz(entry.Stored);
        }
        catch (DamagedDataException) when (entry.IsTruncated)
        {
            return false;
        }
    }

    private static bool HasExtension(string name, string extension) => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
}

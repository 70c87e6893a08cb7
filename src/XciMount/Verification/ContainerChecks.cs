using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Card;
using XciMount.Formats.PartitionFs;
using XciMount.Images;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>The hashes of a card and its partitions.</summary>
internal sealed class ContainerChecks(Image image, ImagePaths paths, Scanner scanner)
{
    private const string Compressed = "compression rewrites the partitions and drops their hashes";

    private readonly bool _isCompressed = image.IsCompressed;

    public CheckList List { get; } = new();

    public void CheckCard(Gamecard card)
    {
        if (_isCompressed)
        {
            List.Skip(paths.Top, CheckKind.RootHash, Compressed);
        }
        else if (!image.HasRewrittenTables)
        {
            CheckRootHash(card);
        }

        CheckInitialData(card);
        if (card.SecondInfo is { } second)
        {
            // The sources do not say whether the hash includes the signature, so either form passes.
            bool Fits() => Digest.Matches(card.Header.Bytes, second.FirstHeaderHash)
                || Digest.Matches(card.Header.Signed, second.FirstHeaderHash);

            const string Mismatch = "the card header fails its hash in the second header";
            List.Test(paths.Top, CheckKind.SecondHeaderHash, Mismatch, Fits);
        }
        else if (card.SecondHeader is not null)
        {
            const string Why = "the key file has no xci_header_key that opens the second header";
            List.Skip(paths.Top, CheckKind.SecondHeaderHash, Why);
        }
    }

    public void CheckPartition(int number)
    {
        Partition partition = image.Partitions[number];
        if (partition.Fault is { } fault)
        {
            List.Fail(paths.Of(number), CheckKind.PartitionTable, fault);
            List.DamagedFiles.Add(paths.Of(number));
        }

        CheckHash(paths.Of(number), partition.Stored, partition.Record);
    }

    public void CheckEntry(ImageEntry entry)
    {
        if (!CheckHash(paths.Of(entry.Address), entry.Stored, entry.Record) && !entry.IsNca)
        {
            List.DamagedFiles.Add(paths.Of(entry.Address));
        }
    }

    /// <summary>
    /// For a card whose tables or header a tool has rewritten. That is a conversion only if its NCAs prove original.
    /// </summary>
    public void CheckRewriting(bool isContentOriginal, bool hasContentFailed)
    {
        string? rewriting = image switch
        {
            { Container: not Container.Card } => null,
            { Card: null } => "a tool has dropped the card's header",
            { HasRewrittenTables: true, Card: { } card } when !_isCompressed && HasAnotherRoot(card) =>
                "a tool has rewritten the partition tables",
            _ => null,
        };
        if (rewriting is null)
        {
            return;
        }

        if (isContentOriginal)
        {
            List.Convert(paths.Top, CheckKind.RootHash, $"{rewriting}, and every NCA has its name's hash");
        }
        else if (hasContentFailed || image.Card is null)
        {
            List.Skip(paths.Top, CheckKind.RootHash, rewriting);
        }
        else
        {
            CheckRootHash(image.Card);
        }
    }

    // False where the check has got its result instead.
    private bool HasAnotherRoot(Gamecard card)
    {
        try
        {
            bool matches = card.RootHashMatches();
            if (matches)
            {
                List.Pass(paths.Top, CheckKind.RootHash);
            }

            return !matches;
        }
        catch (ImageException fault) when (fault.IsPassing)
        {
            List.Fail(paths.Top, CheckKind.RootHash, fault);
            return false;
        }
        catch (ImageException)
        {
            return true;
        }
    }

    private void CheckRootHash(Gamecard card) =>
        List.Test(paths.Top, CheckKind.RootHash, "the root partition's table fails its hash", card.RootHashMatches);

    private void CheckInitialData(Gamecard card)
    {
        if (card.InitialData is { } initial && card.Header.HasInitialDataHash)
        {
            List.Test(paths.Top, CheckKind.InitialDataHash, "the initial data fails its hash", () =>
                Digest.Matches(initial, card.Header.InitialDataHash));
        }
        else
        {
            string why = card.InitialData is null ? "the dump has no key area" : "newer cards hold no hash of it";
            List.Skip(paths.Top, CheckKind.InitialDataHash, why);
        }
    }

    // False for damage.
    private bool CheckHash(string path, IStorage stored, PartitionEntry? record)
    {
        if (record is null || image.Container == Container.Package)
        {
            return true;
        }

        if (_isCompressed || record.HashedSize == 0)
        {
            List.Skip(path, CheckKind.EntryHash, _isCompressed ? Compressed : "the partition holds no hash for it");
            return true;
        }

        string HashStart() => EntryHasher.Hash(stored.Slice(0, record.HashedSize), undone: null, scanner);

        return List.Test(path, CheckKind.EntryHash, "its start fails the hash in the partition table", () =>
            record.HashedSize <= stored.Length && HashStart() == Convert.ToHexStringLower(record.Hash.Span));
    }
}

using XciMount.Formats;
using XciMount.Formats.Card;
using XciMount.Formats.PartitionFs;
using XciMount.Images;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>The hashes of a card and its partitions.</summary>
internal sealed class ContainerChecks(Image image, ImagePaths paths, Scanner scanner, CheckList list)
{
    private const string Rewritten = "compression rewrites the partitions and drops their hashes";

    private readonly bool _isCompressed = image.IsCompressed;

    public void Run()
    {
        if (image.Card is { } card)
        {
            CheckCard(card);
        }

        foreach ((int number, Partition partition) in image.Partitions.Index())
        {
            if (partition.Fault is { } fault)
            {
                list.Fail(paths.Of(number), CheckKind.PartitionTable, fault);
                list.DamagedFiles.Add(paths.Of(number));
            }

            CheckHash(paths.Of(number), partition.Stored, partition.Record);
            foreach (ImageEntry entry in partition.Entries)
            {
                if (!CheckHash(paths.Of(entry.Address), entry.Stored, entry.Record) && !entry.IsNca)
                {
                    list.DamagedFiles.Add(paths.Of(entry.Address));
                }
            }
        }
    }

    private void CheckCard(Gamecard card)
    {
        if (_isCompressed)
        {
            list.Skip(paths.Top, CheckKind.RootHash, Rewritten);
        }
        else
        {
            list.Test(paths.Top, CheckKind.RootHash, "the root partition's table fails its hash", card.RootHashMatches);
        }

        if (card.InitialData is { } initial)
        {
            list.Test(paths.Top, CheckKind.InitialDataHash, "the initial data fails its hash", () =>
                Digest.Matches(initial, card.Header.InitialDataHash));
        }
        else
        {
            list.Skip(paths.Top, CheckKind.InitialDataHash, "the dump has no key area");
        }

        if (card.SecondInfo is { } second)
        {
            // The sources do not say whether the hash includes the signature, so either form passes.
            list.Test(paths.Top, CheckKind.SecondHeaderHash, "the card header fails its hash in the second header", () =>
                Digest.Matches(card.Header.Bytes, second.FirstHeaderHash) || Digest.Matches(card.Header.Signed, second.FirstHeaderHash));
        }
        else if (card.SecondHeader is not null)
        {
            list.Skip(paths.Top, CheckKind.SecondHeaderHash, "the key file has no xci_header_key that opens the second header");
        }
    }

    // False for damage.
    private bool CheckHash(string path, IStorage stored, PartitionEntry? record)
    {
        if (record is null || image.Card is null)
        {
            return true;
        }

        if (_isCompressed || record.HashedSize == 0)
        {
            list.Skip(path, CheckKind.EntryHash, _isCompressed ? Rewritten : "the partition holds no hash for it");
            return true;
        }

        return list.Test(path, CheckKind.EntryHash, "its start fails the hash in the partition table", () =>
            record.HashedSize <= stored.Length && record.Hash.Span.SequenceEqual(scanner.Sha256(stored.Slice(0, record.HashedSize))));
    }
}

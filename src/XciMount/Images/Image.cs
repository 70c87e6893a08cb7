using XciMount.Faults;
using XciMount.Formats.Card;
using XciMount.Formats.PartitionFs;
using XciMount.Sources;
using XciMount.Storage;

namespace XciMount.Images;

/// <summary>The library index stores these numbers.</summary>
internal enum Container
{
    Card,
    Package,
    BareNca,
    BarePartition,
    BareRomFs,
    Ticket,
}

/// <summary>One dump with its tables read. All but a card have a single partition with no name.</summary>
/// <param name="Card">Null also for a card whose header a compressor has dropped.</param>
internal sealed record Image(ImageFile File, Container Container, Gamecard? Card, IReadOnlyList<Partition> Partitions)
    : IDisposable
{
    public IEnumerable<ImageEntry> Entries => Partitions.SelectMany(partition => partition.Entries);

    public bool IsCompressed => Entries.Any(entry => entry.IsCompressed);

    /// <summary>A compressor rewrites the partitions without hashes, and unpacking does not bring them back.</summary>
    public bool HasRewrittenTables => Container == Container.Card && (IsCompressed || LacksPartitionHashes);

    private bool LacksPartitionHashes =>
        Partitions.Count > 0 && Partitions.All(partition => partition.Record!.HashedSize == 0);

    public ImageEntry this[EntryAddress address] => Partitions[address.Partition].Entries[address.Index];

    /// <summary>Gives temporary space back at once. An image that is just let go of does so when collected.</summary>
    public void Dispose()
    {
        foreach (ImageEntry entry in Entries)
        {
            entry.Dispose();
        }
    }
}

/// <param name="Record">Its entry in a card's root partition.</param>
/// <param name="Fault">Why its table cannot be read.</param>
internal sealed record Partition(
    IStorage Stored, PartitionEntry? Record, IReadOnlyList<ImageEntry> Entries, ImageException? Fault)
{
    public const string SystemUpdateName = "update";
    public const string SecureName = "secure";

    /// <summary>The console's own firmware, which holds no game.</summary>
    public bool IsSystemUpdate => Record?.Name == SystemUpdateName;
}

using XciMount.Formats.Card;
using XciMount.Formats.PartitionFs;
using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>All that the forms need to know of an image. None of it takes a key.</summary>
/// <param name="Card">Null also for a card whose header a compressor dropped.</param>
internal sealed record FormSource(
    IStorage File, Container Container, Gamecard? Card, IReadOnlyList<SourcePartition> Partitions,
    bool HasRewrittenTables)
{
    public IEnumerable<SourceEntry> Entries => Partitions.SelectMany(partition => partition.Entries);

    public bool IsCompressed => Entries.Any(entry => entry.OpenNcz is not null);
}

/// <param name="Record">Its entry in a card's root table.</param>
/// <param name="IsReadable">Whether its own table could be read.</param>
internal sealed record SourcePartition(
    PartitionEntry? Record, IStorage Stored, IReadOnlyList<SourceEntry> Entries, bool IsReadable)
{
    public string Name => Record?.Name ?? "";
}

/// <param name="Name">As it is stored.</param>
/// <param name="Position">Where it starts in the dump.</param>
/// <param name="OpenNcz">Gives the NCA of a compressed entry, and is null for any other.</param>
internal sealed record SourceEntry(string Name, long Position, IStorage Stored, Func<IStorage>? OpenNcz);

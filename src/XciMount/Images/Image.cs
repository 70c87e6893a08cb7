using XciMount.Faults;
using XciMount.Formats.Card;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
using XciMount.Formats.PartitionFs;
using XciMount.Names;
using XciMount.Sources;
using XciMount.Storage;

namespace XciMount.Images;

internal enum Container
{
    Card,
    Package,
    BareNca,
}

/// <summary>One opened dump. A package or a bare NCA has a single partition with no name.</summary>
/// <param name="Path">Where its entries stand in the card view; so for the paths below.</param>
internal sealed record Image(string Path, ImageFile File, Container Container, Gamecard? Card, IReadOnlyList<Partition> Partitions)
{
    public IEnumerable<ImageEntry> Entries => Partitions.SelectMany(partition => partition.Entries);

    /// <summary>A compressor rewrites the partitions and keeps none of their hashes right.</summary>
    public bool IsCompressed =>
        Entries.Any(entry => entry.Ncz is not null || entry.Record?.Name.EndsWith(".ncz", StringComparison.OrdinalIgnoreCase) == true);
}

/// <param name="Record">Its entry in a card's root partition.</param>
/// <param name="Fault">Why its table cannot be read.</param>
internal sealed record Partition(
    string Name, string Path, IStorage Stored, PartitionEntry? Record, IReadOnlyList<ImageEntry> Entries, ImageException? Fault)
{
    /// <summary>The console's own firmware, which holds no game.</summary>
    public bool IsSystemUpdate => Record?.Name == "update";
}

/// <summary>A file of a partition.</summary>
/// <param name="Name">Empty for a bare NCA, whose sections stand at the top.</param>
/// <param name="Position">Where it starts in the dump.</param>
/// <param name="IsTruncated">Whether the dump ends before it does.</param>
internal sealed record ImageEntry(string Name, string Path, IStorage Stored, PartitionEntry? Record, long Position, bool IsTruncated)
{
    /// <summary>The NCA's ID, in lower case, if its name holds one.</summary>
    public string? ContentId { get; init; }

    public ContentArchive? Nca { get; init; }

    public NczStorage? Ncz { get; init; }

    /// <summary>Why it cannot be opened as the NCA that its name says it is.</summary>
    public ImageException? Fault { get; init; }

    public bool IsNca => Nca is not null || Fault is not null;

    /// <summary>Whether a look at a section costs more than <see cref="StartupBudget"/> allows.</summary>
    public bool IsCostlyToCheck { get; init; }

    /// <summary>Blames a header that did not decrypt on the key, where that key opened no NCA at all.</summary>
    public ImageEntry WithKeyFault(KeyException? keyFault) =>
        keyFault is not null && Fault == ImageReader.UnopenedHeader ? this with { Fault = keyFault } : this;

    public string PathOf(NcaSection section) => TreePath.Join(Path, section.Name);

    /// <summary>What is wrong with a section, as far as a quick look shows. A sparse hole is no fault.</summary>
    public ImageException? Probe(NcaSection section, bool mayRead = true)
    {
        try
        {
            if (mayRead && !IsCostlyToCheck)
            {
                section.CheckTop();
            }
            else
            {
                section.CheckHeader();
            }

            return null;
        }
        catch (ImageException fault)
        {
            return fault is SparseHoleException ? null : fault;
        }
    }
}

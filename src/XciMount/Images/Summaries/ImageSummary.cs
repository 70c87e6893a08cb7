using XciMount.Names;
using XciMount.Sources;

namespace XciMount.Images.Summaries;

/// <summary>
/// What titles and the top of a tree need of an image. A plain value with no key in it, so an index can hold it.
/// </summary>
/// <param name="Fingerprint">Of the image's first bytes.</param>
internal sealed record ImageSummary(
    Container Container, long Size, bool IsCompressed, ulong Fingerprint, IReadOnlyList<PartitionSummary> Partitions)
{
    /// <summary>What could not be read. An index holds only summaries without any.</summary>
    public IReadOnlyList<ImageFault> Faults { get; init; } = [];

    /// <summary>
    /// Of a card that has its own tables: its size without the key area, once padded. Null for any other image.
    /// </summary>
    public long? FullCardSize { get; init; }

    public IEnumerable<EntrySummary> Entries => Partitions.SelectMany(partition => partition.Entries);

    /// <summary>Those whose headers opened.</summary>
    public IEnumerable<NcaSummary> Ncas => Entries.Select(entry => entry.Nca).OfType<NcaSummary>();

    /// <summary>Whether the header key has opened one of its NCAs.</summary>
    public bool HasEncryptedNca => Ncas.Any(nca => nca.Keys is not null);

    /// <summary>Where no NCA was opened, any compressed image may be.</summary>
    public bool MayBeSolid => IsCompressed && (!Ncas.Any() || Ncas.Any(nca => nca.Packing == Packing.Solid));

    public string Format => (Container, IsCompressed) switch
    {
        (Container.Card, false) => "XCI",
        (Container.Card, true) => "XCZ",
        (Container.Package, false) => "NSP",
        (Container.Package, true) => "NSZ",
        (Container.BareNca, false) => "NCA",
        (Container.BareNca, true) => "NCZ",
        (Container.BarePartition, _) => "HFS0",
        (Container.BareRomFs, _) => "RomFS",
        _ => "ticket",
    };
}

/// <param name="StoredName">Empty outside a card.</param>
/// <param name="Entries">All of them, but of the system update only the tickets.</param>
internal sealed record PartitionSummary(string StoredName, int EntryCount, IReadOnlyList<EntrySummary> Entries)
{
    public bool IsSystemUpdate => StoredName == Partition.SystemUpdateName;
}

/// <param name="Nca">Null for what is no NCA, or did not open as one.</param>
internal sealed record EntrySummary(
    EntryAddress Address, string StoredName, bool IsNca, bool IsTruncated, NcaSummary? Nca, TicketSummary? Ticket)
{
    public string? ContentId => IsNca ? ImageEntry.ContentIdIn(StoredName) : null;
}

internal sealed record TicketSummary(string RightsId, bool IsPersonalised);

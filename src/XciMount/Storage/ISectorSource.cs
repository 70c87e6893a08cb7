namespace XciMount.Storage;

/// <summary>What a sector holds, in the order in which the cache gives sectors up.</summary>
internal enum CacheTier
{
    Data,

    /// <summary>
    /// The hashes of data blocks. A long read passes all of them, so they must not push out the tables.
    /// </summary>
    DataHashes,

    /// <summary>File tables, bucket trees and the upper hash levels.</summary>
    Tables,
}

/// <summary>Produces sectors for a <see cref="SectorCache"/>.</summary>
internal interface ISectorSource
{
    CacheTier Tier { get; }

    void Load(long index, Span<byte> destination);
}

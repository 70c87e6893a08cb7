namespace XciMount.CardWriter;

public sealed record PartitionSpec(string Name, IReadOnlyList<ImageEntry> Entries)
{
    /// <summary>Gets the HFS0 header before the root hashes it.</summary>
    public Action<byte[]>? MutateHeader { get; init; }

    /// <summary>Zeros that lie before it and belong to no partition.</summary>
    public long GapBefore { get; init; }
}

/// <summary>A gamecard with these partitions, in this order.</summary>
public sealed record CardSpec(IReadOnlyList<PartitionSpec> Partitions)
{
    /// <summary>Puts the key area, with the initial data, before the header.</summary>
    public bool KeyArea { get; init; }

    /// <summary>Bytes of 0xFF behind the data; none makes a trimmed dump.</summary>
    public long Padding { get; init; }

    /// <summary>The header's code for the capacity; 0xFA is 1 GB. By default the smallest that fits.</summary>
    public byte? RomSize { get; init; }

    public byte Flags { get; init; }

    public ulong PackageId { get; init; } = 0x1122_3344_5566_7788;

    public ulong FirmwareVersion { get; init; } = 2;

    /// <summary>The system version that the card requires; by default 12.1.0.</summary>
    public uint UpdateVersion { get; init; } = (12 << 26) | (1 << 20);

    public byte CompatibilityType { get; init; }

    /// <summary>Without it the certificate area is 0xFF, as in a scrubbed dump.</summary>
    public bool Certificate { get; init; } = true;

    public byte[] DeviceId { get; init; } = MadeUp.Bytes(16, "device ID");

    /// <summary>Adds the second header and its certificate.</summary>
    public bool SecondHeader { get; init; }

    /// <summary>Adds a second header that marks a Switch 2 card.</summary>
    public bool Switch2 { get; init; }

    /// <summary>Makes real signatures for the headers and the certificate.</summary>
    public bool Sign { get; init; }

    /// <summary>Makes it an XCZ.</summary>
    public NczSpec? Compression { get; init; }

    /// <summary>Gets the root HFS0 header before the card header hashes it.</summary>
    public Action<byte[]>? MutateRootHeader { get; init; }

    /// <summary>Gets the 0x200 bytes of the card header, with the card info still plain, before signing.</summary>
    public Action<byte[]>? MutateHeader { get; init; }

    /// <summary>The usual card: empty <c>update</c> and <c>normal</c> partitions, and the entries in <c>secure</c>.</summary>
    public static CardSpec Of(params IEnumerable<ImageEntry> secure) =>
        new([new("update", []), new("normal", []), new("secure", [.. secure])]);

    public BuiltImage Build(TestKeys? keys = null) => new XciWriter(this, keys ?? TestKeys.Default).Write();
}

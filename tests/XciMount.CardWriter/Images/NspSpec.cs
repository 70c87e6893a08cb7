namespace XciMount.CardWriter;

public sealed record NspSpec(IReadOnlyList<ImageEntry> Entries)
{
    /// <summary>Makes it an NSZ.</summary>
    public NczSpec? Compression { get; init; }

    public Action<byte[]>? MutateHeader { get; init; }

    public BuiltImage Build()
    {
        List<ImageEntry> entries = [.. Entries.Select(entry => Compression?.Apply(entry) ?? entry)];
        Partition partition = PartitionWriter.Pack([.. entries.Select(entry => entry.Item)], hashed: false, MutateHeader);
        List<PlacedEntry> placed = [.. entries.Zip(partition.Offsets, (entry, offset) => new PlacedEntry("", entry, offset))];
        return new BuiltImage(partition.Data, placed, []) { RootHeader = new Extent(0, partition.Header.Length) };
    }
}

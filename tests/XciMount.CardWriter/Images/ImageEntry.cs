using System.Text;

namespace XciMount.CardWriter;

/// <summary>A file in a card's partition or in an NSP.</summary>
public class ImageEntry(string name, Blob data)
{
    public string Name => name;

    public Blob Data => data;

    /// <summary>Any bytes to store in place of <see cref="Name"/>. Such an entry is left out of the expected tree.</summary>
    public byte[]? RawName { get; init; }

    /// <summary>The NCA that the entry holds, plainly or as NCZ.</summary>
    public BuiltNca? Nca { get; init; }

    internal bool IsCompressed { get; init; }

    internal PartitionItem Item => new(RawName ?? Encoding.UTF8.GetBytes(name), data);

    public ImageEntry Renamed(string newName) => new(newName, data) { Nca = Nca, IsCompressed = IsCompressed };
}

/// <summary>An entry's place in its image. <c>Partition</c> is empty in an NSP, and null where the entry is the whole image.</summary>
public sealed record PlacedEntry(string? Partition, ImageEntry Entry, long Offset)
{
    /// <summary>The entry's path in the <c>card</c> view.</summary>
    public string Path => Partition is null
        ? ""
        : BuiltImage.Join(Partition, Entry.IsCompressed ? System.IO.Path.ChangeExtension(Entry.Name, "nca") : Entry.Name);
}

public sealed record PlacedPartition(string Name, long Offset, long HeaderSize, long Size);

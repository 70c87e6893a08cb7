namespace XciMount.CardWriter;

/// <summary>Writes PFS0 and its hashed sibling, HFS0.</summary>
public static class PartitionWriter
{
    /// <summary>A bare PFS0 image.</summary>
    public static byte[] Write(FileSet files) => Build(files).Data.ToArray();

    internal static FileSystemImage Build(FileSet set)
    {
        if (set.Folders.Count > 0)
        {
            throw new ArgumentException("A PFS0 holds no folders.", nameof(set));
        }

        Partition partition = Pack([.. set.Files.Select(file => new PartitionItem(file.Name, file.Content))], hashed: false, null);
        return new FileSystemImage(
            partition.Data,
            set.Files.Zip(partition.Offsets).ToDictionary(),
            new Extent(partition.Header.Length, partition.Data.Length - partition.Header.Length));
    }

    internal static Partition Pack(IReadOnlyList<PartitionItem> items, bool hashed, Action<byte[]>? mutateHeader)
    {
        int entrySize = hashed ? 0x40 : 0x18;
        int names = 0x10 + (entrySize * items.Count);
        byte[] header = new byte[(names + items.Sum(item => item.Name.Length + 1L)).RoundUp(hashed ? 0x200 : 0x20)];
        header.Put(0, hashed ? "HFS0" : "PFS0");
        header.Put32(4, items.Count);
        header.Put32(8, header.Length - names);
        var image = new Layout();
        image.Add(header);
        long[] offsets = new long[items.Count];
        for (int i = 0, nameOffset = 0; i < items.Count; i++)
        {
            (byte[] name, Blob data, long hashedSize, long gap) = items[i];
            int entry = 0x10 + (entrySize * i);
            image.Add(Blob.Filled(gap, 0));
            offsets[i] = image.Add(data, hashed ? 0x200 : 1);
            header.Put64(entry, offsets[i] - header.Length);
            header.Put64(entry + 8, data.Length);
            header.Put32(entry + 0x10, nameOffset);
            header.Put(names + nameOffset, name);
            nameOffset += name.Length + 1;
            if (hashed)
            {
                Blob covered = data.Slice(0, Math.Min(hashedSize, data.Length));
                header.Put32(entry + 0x14, covered.Length);
                header.Put(entry + 0x20, covered.Sha256());
            }
        }

        return new Partition(image.Align(hashed ? 0x200 : 1), header.Mutated(mutateHeader), offsets);
    }
}

internal sealed record PartitionItem(byte[] Name, Blob Data, long HashedSize = 0x200, long GapBefore = 0);

internal sealed record Partition(Blob Data, byte[] Header, long[] Offsets);

using System.Text;

namespace XciMount.CardWriter;

/// <summary>
/// Makes of a card what nsz makes of it: the file's first 0x200 bytes, zeros up to 0xF000, and tables with no hashes, each
/// in 0x8000 bytes. So a dump with the key area loses its header.
/// </summary>
public static class NszCardWriter
{
    private const int KeptSize = 0x200;
    private const int RootOffset = 0xF000;
    private const int TableRoom = 0x8000;

    /// <param name="compression">Null gives the card as nsz unpacks it again.</param>
    /// <param name="keep">Without it, only the secure partition keeps its files.</param>
    public static Blob Write(BuiltImage card, NczSpec? compression, bool keep)
    {
        IEnumerable<PartitionItem> partitions =
            from partition in card.Partitions
            let files = card.Entries
                .Where(placed => placed.Partition == partition.Name && (keep || partition.Name == "secure"))
                .Select(placed => (compression?.Apply(placed.Entry) ?? placed.Entry).Item)
            select new PartitionItem(Encoding.UTF8.GetBytes(partition.Name), Pack([.. files]).Align(0x200));

        var file = new Layout();
        file.Add(card.Data.Slice(0, KeptSize));
        file.Add(Pack([.. partitions]), alignment: RootOffset);
        return file;
    }

    private static Layout Pack(List<PartitionItem> items)
    {
        int names = 0x10 + (0x40 * items.Count);
        byte[] table = new byte[names + Math.Max(items.Sum(item => item.Name.Length + 1), 1)];
        table.Put(0, "HFS0");
        table.Put32(4, items.Count);
        table.Put32(8, table.Length - names);
        var partition = new Layout();
        partition.Add(table);
        int nameOffset = 0;
        foreach ((int index, PartitionItem item) in items.Index())
        {
            int entry = 0x10 + (0x40 * index);
            table.Put64(entry, partition.Add(item.Data, index == 0 ? TableRoom : 1) - table.Length);
            table.Put64(entry + 8, item.Data.Length);
            table.Put32(entry + 0x10, nameOffset);
            table.Put(names + nameOffset, item.Name);
            nameOffset += item.Name.Length + 1;
        }

        return partition;
    }
}

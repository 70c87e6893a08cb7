using XciMount.Faults;
using XciMount.Formats.PartitionFs;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>
/// The NSP of an NSZ. nsz keeps the size of the table and the place of the first file, and the rest follows.
/// </summary>
internal static class RebuiltPackage
{
    private const int DumperAlignment = 0x20;

    public static PlainImage Of(FormSource source)
    {
        UnpackedFile[] unpacked = [.. source.Entries.Select(UnpackedFile.Of)];
        int tableSize = Math.Max((int)PartitionTable.ReadPfs0(source.File).HeaderSize, LeastTableSize(unpacked));
        long start = Math.Max(tableSize, source.Entries.Min(entry => entry.Position));
        PlacedFile[] files = PlacedFile.InARow(unpacked, start, alignment: 1);

        OverlayStorage content = new(
            new FilledStorage(files[^1].End, 0),
            files.Select(file => file.Region).Prepend((0, WriteTable(files, tableSize))));

        // Dumpers leave no room behind the table. nsz does when it drops a file, or was too old to keep the padding.
        Loss[] lost = start > tableSize ? [Loss.PackageTable] : [];
        return new PlainImage(source, content, files, () => Fidelity.Unpacked(unpacked, lost));
    }

    /// <summary>
    /// The same files under the table that nxdumptool writes, which nsz did not keep before its release 4.5.
    /// </summary>
    public static Form WithDumperTable(PlainImage package)
    {
        UnpackedFile[] unpacked = [.. package.Files.Select(placed => placed.File)];

        // There is always some padding, so a table that ends on the boundary gains a whole unit.
        int tableSize = (int)Alignment.RoundUp(LeastTableSize(unpacked) + 1, DumperAlignment);
        MemoryStorage table = WriteTable(PlacedFile.InARow(unpacked, tableSize, alignment: 1), tableSize);
        return new Form(table, package.Content, BodyStart: package.Files[0].Offset, package.Content.Length, Padding: 0);
    }

    private static int LeastTableSize(UnpackedFile[] files) =>
        TableWriter.Pfs0.LeastSize(files.Select(file => file.Name));

    private static MemoryStorage WriteTable(PlacedFile[] files, int size)
    {
        PartitionEntry[] entries = [.. files.Select(placed =>
            new PartitionEntry(
                placed.File.Name, placed.Offset, placed.File.Content.Length, HashedSize: 0, Hash: default))];
        return new MemoryStorage(TableWriter.Pfs0.Write(entries, size));
    }
}

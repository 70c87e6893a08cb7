using XciMount.CardWriter;
using XciMount.Formats;
using XciMount.Formats.RomFs;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Fuzz.Targets;

/// <summary>The RomFS tables, and the rules that make their names fit. The input is a RomFS.</summary>
internal sealed class RomFsTarget : Target
{
    public override IEnumerable<byte[]> Seeds()
    {
        FileSet nested = new() { { "a/b/c.txt", "c" }, { "a/d", "d" }, { "e/f", "" }, { "g", "g" } };
        FileSet hostile = new() { { "CON.txt", "" }, { "Twin", "" }, { "twin", "" }, { "é. ", "" }, { new string('n', 260) + ".bin", "" } };
        hostile.AddRaw([.. ".."u8], []).AddRaw([0xFF, 0x2F], []).AddRaw([], []).AddRaw([.. "twin"u8], []).AddRawFolder([.. "twin"u8], []);
        return [RomFsWriter.Write(nested), RomFsWriter.Write(nested, bucketCount: 1), RomFsWriter.Write(hostile)];
    }

    public override bool Run(byte[] input)
    {
        RomFileSystem? files = null;
        bool succeeded = Expect.TypedErrors(() => files = new RomFileSystem(new MemoryStorage(input), new SectorCache(1 << 16)));
        HashSet<uint> seen = [IFileSystem.Root];
        Stack<uint> folders = new(succeeded ? seen : []);
        while (folders.TryPop(out uint folder))
        {
            List<(string Name, StoredItem Item)> items = [];
            succeeded &= Expect.TypedErrors(() => items = files.List(folder));
            foreach (NameStyle style in Enum.GetValues<NameStyle>())
            {
                string[] shown = [.. items.Select(stored => stored.Name)];
                NameRules.For(style).Assign(shown);
                Expect.FitNames(shown, style);
            }

            foreach ((string name, StoredItem item) in items)
            {
                Expect.That(seen.Add(item.Id) && files.Get(item.Id) == item, "an item stands twice in the tree, or differs from its entry");
                Expect.That((files.FindQuickly(folder, name) ?? item).Parent == folder, "a look-up leaves its folder");
                if (item.IsFolder)
                {
                    folders.Push(item.Id);
                }
            }
        }

        return succeeded;
    }
}

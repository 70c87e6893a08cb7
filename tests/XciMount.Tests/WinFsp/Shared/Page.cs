using System.Text;

namespace XciMount.Tests.WinFsp.Shared;

/// <summary>An FSP_FSCTL_FILE_INFO with a name, read by offset so that it does not share the product's structures.</summary>
internal sealed record Item(string Name, uint Attributes, long Size, long WriteTime, ulong Id)
{
    public bool IsFolder => (Attributes & 0x10) != 0;

    public static Item Read(ReadOnlySpan<byte> info, ReadOnlySpan<byte> name) => new(
        Encoding.Unicode.GetString(name),
        BitConverter.ToUInt32(info),
        BitConverter.ToInt64(info[16..]),
        BitConverter.ToInt64(info[40..]),
        BitConverter.ToUInt64(info[56..]));
}

/// <summary>One answer to ReadDirectory, read as the driver reads it.</summary>
internal sealed record Page(List<Item> Items, bool IsLast)
{
    public static Page Read(ReadOnlySpan<byte> bytes)
    {
        List<Item> items = [];
        while (!bytes.IsEmpty && BitConverter.ToUInt16(bytes) is not 0 and var size)
        {
            items.Add(Item.Read(bytes[8..], bytes[104..size]));
            bytes = bytes[Math.Min((size + 7) & ~7, bytes.Length)..];
        }

        return new Page(items, !bytes.IsEmpty || items.Count == 0);
    }

    /// <summary>Asks for each page with the last name of the one before.</summary>
    public static List<Item> ReadAll(Func<string?, Page> ask)
    {
        List<Item> all = [];
        HashSet<string> seen = [];
        for (bool isLast = false; !isLast;)
        {
            (List<Item> items, isLast) = ask(all.LastOrDefault()?.Name);
            Assert.All(items, item => Assert.True(seen.Add(item.Name), $"{item.Name} is listed twice"));
            all.AddRange(items);
        }

        return all;
    }
}

using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>Where a file's bytes are.</summary>
/// <param name="Position">Roughly where they lie in the images, for reading files in order.</param>
internal readonly record struct Extent(IStorage Storage, long Offset, long Size, long Position);

/// <summary>A folder's entries, with their names made unique.</summary>
internal sealed class Listing(Entry[] entries, Dictionary<string, int> indexByName)
{
    private Dictionary<ulong, string>? _nameById;

    public IReadOnlyList<Entry> Entries => entries;

    /// <summary>Indexed on first use: every file of a damaged folder may need its name for the log.</summary>
    public string? NameOf(ulong id) =>
        (_nameById ??= entries.ToDictionary(entry => entry.Node.Id, entry => entry.Name)).GetValueOrDefault(id);

    public Entry? Find(string name) => indexByName.TryGetValue(name, out int index) ? entries[index] : null;
}

/// <summary>
/// A part of the tree that numbers its own nodes. A node's ID is its branch's number in the high half and its number in
/// the branch in the low half, so no table of IDs is kept.
/// </summary>
internal abstract class Branch
{
    public static ulong Id(int branch, uint local) => (ulong)branch << 32 | local;

    public abstract Node? Get(uint local);

    public abstract ulong ParentOf(uint local);

    public abstract Listing List(uint folder);

    /// <summary>An entry that can be found without a listing. Null leaves the answer to the listing.</summary>
    public abstract Entry? FindQuickly(uint folder, string name);

    /// <summary>Null for what is no file.</summary>
    public abstract Extent? Locate(uint file);
}

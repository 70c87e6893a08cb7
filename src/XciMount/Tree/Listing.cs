namespace XciMount.Tree;

/// <summary>A folder's entries, with their names made unique.</summary>
internal sealed class Listing(Entry[] entries, Dictionary<string, int> indexByName)
{
    // An entry, its places in the indexes, and its name apart from the characters.
    private const int BytesForAnEntry = 160;

    private Dictionary<ulong, string>? _nameById;

    public IReadOnlyList<Entry> Entries => entries;

    /// <summary>Roughly the memory that it holds.</summary>
    public long Bytes { get; } = entries.Sum(entry => (long)BytesForAnEntry + entry.Name.Length * sizeof(char));

    /// <summary>Indexed on first use: every file of a damaged folder may need its name for the log.</summary>
    public string? NameOf(ulong id) =>
        (_nameById ??= entries.ToDictionary(entry => entry.Node.Id, entry => entry.Name)).GetValueOrDefault(id);

    public Entry? Find(string name) => indexByName.TryGetValue(name, out int index) ? entries[index] : null;
}

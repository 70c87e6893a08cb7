namespace XciMount.Tree;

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

using XciMount.Names;

namespace XciMount.Formats;

internal static class NamedItems
{
    /// <summary>A folder's items under the names that a tree gives them.</summary>
    public static IEnumerable<(string Name, StoredItem Item)> ListAsShown(
        this IFileSystem files, uint folder, NameRules names)
    {
        List<(string Name, StoredItem Item)> items = files.List(folder);
        string[] shown = [.. items.Select(stored => stored.Name)];
        names.Assign(shown);
        return shown.Zip(items, (name, stored) => (name, stored.Item));
    }
}

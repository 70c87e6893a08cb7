using XciMount.Names;

namespace XciMount.Formats;

/// <summary>A folder's items as they are stored, and the name that a tree gives each.</summary>
internal sealed record NamedFolder(
    List<(string Name, StoredItem Item)> Stored, string[] ShownNames, Dictionary<string, int> IndexByName);

internal static class NamedItems
{
    public static NamedFolder ListAndName(this IFileSystem files, uint folder, NameRules names)
    {
        List<(string Name, StoredItem Item)> items = files.List(folder);
        string[] shown = [.. items.Select(stored => stored.Name)];
        Dictionary<string, int> indexByName = names.Assign(shown);
        return new NamedFolder(items, shown, indexByName);
    }

    /// <summary>A folder's items under the names that a tree gives them.</summary>
    public static IEnumerable<(string Name, StoredItem Item)> ListAsShown(
        this IFileSystem files, uint folder, NameRules names)
    {
        NamedFolder named = files.ListAndName(folder, names);
        return named.ShownNames.Zip(named.Stored, (name, stored) => (name, stored.Item));
    }
}

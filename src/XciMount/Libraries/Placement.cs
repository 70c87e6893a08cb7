using XciMount.Names;

namespace XciMount.Libraries;

/// <summary>Gives each image its folder where images are shown: the top, its place in the library, or with/.</summary>
internal static class Placement
{
    /// <summary>In the order of the main image or the library's, then those of --with.</summary>
    public static string[] Of(Gathering gathered, NameRules names)
    {
        string[] withNames = [.. gathered.With.Select(image => image.Name)];
        names.Assign(withNames);
        string[] reserved = withNames.Length > 0 ? [ViewNames.WithFolder] : [];
        IEnumerable<string> main = gathered.MainShelf is { } shelf ? Mirror(shelf, names, reserved) : [""];
        return [.. main, .. withNames.Select(name => TreePath.Join(ViewNames.WithFolder, name))];
    }

    // A name on disk may be one that the tree's platform cannot hold, or may clash with another there.
    private static IEnumerable<string> Mirror(Shelf shelf, NameRules names, string[] reservedAtTop)
    {
        Dictionary<string, string> shown = new() { [""] = "" };
        IEnumerable<IGrouping<string, string>> parentsFirst = shelf.Images
            .SelectMany(image => WithAncestors(image.Source.Path))
            .Distinct()
            .GroupBy(TreePath.Parent)
            .OrderBy(siblings => siblings.Key.Length);
        foreach (IGrouping<string, string> siblings in parentsFirst)
        {
            string[] assigned = [.. siblings.Select(TreePath.Name)];
            names.Assign(assigned, siblings.Key.Length == 0 ? reservedAtTop : []);
            foreach ((string path, string name) in siblings.Zip(assigned))
            {
                shown[path] = TreePath.Join(shown[siblings.Key], name);
            }
        }

        return shelf.Images.Select(image => shown[image.Source.Path]);
    }

    private static IEnumerable<string> WithAncestors(string path)
    {
        for (; path.Length > 0; path = TreePath.Parent(path))
        {
            yield return path;
        }
    }
}

namespace XciMount.Names;

/// <summary>Paths in a tree: names joined by slashes, with the top as the empty path.</summary>
public static class TreePath
{
    public static string Join(string folder, string name) =>
        folder.Length == 0 || name.Length == 0 ? folder + name : $"{folder}/{name}";

    public static string Parent(string path) => path[..Math.Max(path.LastIndexOf('/'), 0)];

    public static string Name(string path) => path[(path.LastIndexOf('/') + 1)..];
}

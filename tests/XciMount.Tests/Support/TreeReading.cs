using System.Text;
using System.Text.Json.Nodes;
using XciMount.CardWriter;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Tests.Support;

/// <summary>Reads a tree by path, and compares it with what the card writer put in.</summary>
internal static class TreeReading
{
    public static Node At(this ImageTree tree, string path, bool followLastLink = true) =>
        tree.Resolve(path, followLastLink) ?? throw new FileNotFoundException($"The tree has no {path}.");

    public static byte[] Bytes(this ImageTree tree, string path) => tree.Bytes(tree.At(path));

    public static byte[] Bytes(this ImageTree tree, Node file)
    {
        byte[] bytes = new byte[file.Size];
        Assert.Equal(NodeKind.File, file.Kind);
        Assert.Equal(bytes.Length, tree.Read(file.Id, 0, bytes));
        return bytes;
    }

    public static string Text(this ImageTree tree, string path) => Encoding.UTF8.GetString(tree.Bytes(path));

    public static JsonNode Json(this ImageTree tree, string path) => JsonNode.Parse(tree.Bytes(path))!;

    public static string[] Names(this ImageTree tree, string path = "") =>
        [.. tree.List(tree.At(path).Id).Select(entry => entry.Name).Order(StringComparer.Ordinal)];

    /// <summary>All below a folder, with paths that start there. Links are not followed.</summary>
    public static IEnumerable<(string Path, Node Node)> Walk(this ImageTree tree, string path = "") => Walk(tree, "", tree.At(path));

    /// <summary>The folder holds these files and no others.</summary>
    public static void AssertHolds(this ImageTree tree, string path, FileSet files) =>
        tree.AssertFiles(files.ToDictionary(), tree.Walk(path));

    /// <summary>The card view holds all that was written and nothing else, and drew no warning.</summary>
    public static void AssertShows(this ImageTree tree, BuiltImage image)
    {
        Assert.Empty(tree.Problems);
        (string Path, Node Node)[] found = [.. tree.Walk().Where(at =>
            at.Path.Split('/') is not (["titles" or "with", ..] or ["card.json"] or [.., "nca.json"]))];
        Assert.Equal(
            image.ExpectedFolders(),
            found.Where(at => at.Node.Kind == NodeKind.Folder).Select(at => at.Path).Order(StringComparer.Ordinal));
        tree.AssertFiles(image.ExpectedFiles(), found.ExceptBy(image.UnreadableFiles(), at => at.Path));
    }

    public static void AssertRandomReads(this ImageTree tree, string path, byte[] expected, int seed = 1, int count = RandomReads.Count)
    {
        Node file = tree.At(path);
        Assert.Equal(expected.Length, file.Size);
        RandomReads.AssertMatch(expected, (offset, buffer) => Assert.Equal(buffer.Length, tree.Read(file.Id, offset, buffer)), seed, count);
    }

    private static void AssertFiles(this ImageTree tree, IDictionary<string, byte[]> expected, IEnumerable<(string Path, Node Node)> found)
    {
        Dictionary<string, Node> files = found.Where(at => at.Node.Kind != NodeKind.Folder).ToDictionary();
        Assert.Equal(expected.Keys.Order(StringComparer.Ordinal), files.Keys.Order(StringComparer.Ordinal));
        Assert.All(files, file => Assert.True(expected[file.Key].AsSpan().SequenceEqual(tree.Bytes(file.Value)), $"{file.Key} differs."));
    }

    private static IEnumerable<(string Path, Node Node)> Walk(ImageTree tree, string path, Node folder) => tree.List(folder.Id)
        .SelectMany(
            entry => Walk(tree, TreePath.Join(path, entry.Name), entry.Node).Prepend((TreePath.Join(path, entry.Name), entry.Node)));
}

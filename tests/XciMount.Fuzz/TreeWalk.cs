using System.Text.Json;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Fuzz;

/// <summary>Does to a tree all that a front end can.</summary>
internal static class TreeWalk
{
    /// <returns>Whether the image opened and some file could be read.</returns>
    public static bool Run(ImageOptions options)
    {
        ImageTree? opened = null;
        if (!Expect.TypedErrors(() => opened = ImageTree.Open(options)))
        {
            return false;
        }

        using ImageTree tree = opened;
        JsonDocument.Parse(Json.Write(tree.Describe())).Dispose();
        bool hasRead = false;
        HashSet<ulong> seen = [];
        Stack<Node> pending = new([tree.Root]);
        while (pending.TryPop(out Node node))
        {
            Expect.That(seen.Add(node.Id), "a node stands twice in the tree");
            bool succeeded = node.Kind switch
            {
                NodeKind.Folder => Expect.TypedErrors(() => List(tree, node, pending)),
                NodeKind.Link => Expect.TypedErrors(() => Expect.That(tree.Follow(node) is not null, "a link leads nowhere")),
                _ => Expect.SteadyReads(
                    node.Size, (offset, bytes) => Expect.That(tree.Read(node.Id, offset, bytes) == bytes.Length, "a read is short")),
            };
            hasRead |= succeeded && node.Kind == NodeKind.File;
            Expect.That(succeeded || tree.PathOf(node.Id).Length > 0 || node == tree.Root, "a fault has no path");
        }

        return hasRead;
    }

    private static void List(ImageTree tree, Node folder, Stack<Node> pending)
    {
        IReadOnlyList<Entry> entries = tree.List(folder.Id);
        Expect.FitNames(entries.Select(entry => entry.Name), tree.NameStyle);
        foreach (Entry entry in entries)
        {
            Expect.That(tree.Find(folder.Id, entry.Name)?.Name == entry.Name, "a listed name cannot be looked up");
            Expect.That(
                tree.Get(entry.Node.Id) == entry.Node && tree.ParentOf(entry.Node.Id) == folder.Id, "a node differs from its entry");
            pending.Push(entry.Node);
        }
    }
}

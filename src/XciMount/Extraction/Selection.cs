using System.IO.Enumeration;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Extraction;

/// <summary>
/// Finds what paths and globs name: * and ? within a name, ** for any folders. Brackets are plain, as titles have them.
/// </summary>
internal sealed class Selection(ImageTree tree, ExtractFaults faults)
{
    private readonly Dictionary<string, Node> _found = [];
    private readonly HashSet<(string Path, int Segment)> _visited = [];
    private string[] _segments = [];
    private bool _hasMatch;

    /// <summary>By path, without those that lie in a folder that is itself selected.</summary>
    public IEnumerable<KeyValuePair<string, Node>> Roots =>
        _found.Where(found => !Ancestors(found.Key).Any(_found.ContainsKey));

    /// <summary>False if nothing matches and no unreadable folder hides a match.</summary>
    public bool Add(string pattern)
    {
        char[] separators = tree.NameStyle == NameStyle.Windows ? ['/', '\\'] : ['/'];
        _segments = [.. pattern.Split(separators).Where(segment => segment is not ("" or "."))];
        _hasMatch = false;
        _visited.Clear();
        Match("", tree.Root, 0);
        return _hasMatch;
    }

    /// <summary>Those of the paths that are selected, or lie in a folder that is.</summary>
    public IEnumerable<KeyValuePair<string, Node>> Among(IEnumerable<string> paths)
    {
        foreach (string path in paths.Distinct().Where(path => Ancestors(path).Prepend(path).Any(_found.ContainsKey)))
        {
            Node? node = null;
            faults.Guard(path, () => node = tree.Resolve(path) ?? throw NotInView());
            if (node is not null)
            {
                yield return new(path, node.Value);
            }
        }
    }

    private static ExtractException NotInView() => new("it is not in this view", "Use --view titles.");

    private static bool IsGlob(string segment) => segment.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Ancestors(string path)
    {
        while (path.Length > 0)
        {
            path = TreePath.Parent(path);
            yield return path;
        }
    }

    private void Match(string path, Node node, int segment)
    {
        if (segment == _segments.Length)
        {
            _found[path] = node;
            RequireIfNamed(path, segment - 1);
            _hasMatch = true;
            return;
        }

        try
        {
            // Several ** can reach one folder in many ways.
            if (tree.Follow(node) is { Kind: NodeKind.Folder } folder && _visited.Add((path, segment)))
            {
                MatchIn(path, folder, segment);
            }
        }
        catch (ImageException fault)
        {
            RequireIfNamed(path, segment);
            faults.Record(path, fault);
            _hasMatch = true;
        }
    }

    // A pattern names a path if it has no wildcard from that place on.
    private void RequireIfNamed(string path, int segment)
    {
        if (segment >= 0 && !_segments.Skip(segment).Any(IsGlob))
        {
            faults.Require(path);
        }
    }

    private void MatchIn(string path, Node folder, int segment)
    {
        string glob = _segments[segment];
        if (glob == "**")
        {
            // Links are not followed here, or each match would be written twice.
            Match(path, folder, segment + 1);
            foreach (Entry entry in tree.List(folder.Id).Where(entry => entry.Node.Kind == NodeKind.Folder))
            {
                Match(TreePath.Join(path, entry.Name), entry.Node, segment);
            }
        }
        else if (IsGlob(glob))
        {
            bool ignoresCase = tree.NameStyle == NameStyle.Windows;
            bool Fits(string name) => name == glob || FileSystemName.MatchesSimpleExpression(glob, name, ignoresCase);
            foreach (Entry entry in tree.List(folder.Id).Where(entry => Fits(entry.Name)))
            {
                Match(TreePath.Join(path, entry.Name), entry.Node, segment + 1);
            }
        }
        else if (tree.Find(folder.Id, glob) is { } entry)
        {
            Match(TreePath.Join(path, entry.Name), entry.Node, segment + 1);
        }
    }
}

using System.IO.Enumeration;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Extraction;

/// <summary>Finds what paths and globs name: * and ? within a name, ** for any folders. Brackets are plain, as titles have them.</summary>
internal sealed class Selection(ImageTree tree, ProblemList unreadable)
{
    private readonly Dictionary<string, Node> _found = [];
    private readonly HashSet<(string Path, int Segment)> _visited = [];
    private string[] _segments = [];
    private bool _hasMatch;

    /// <summary>By path, without those that lie in a folder that is itself selected.</summary>
    public IEnumerable<KeyValuePair<string, Node>> Roots => _found.Where(found => !Ancestors(found.Key).Any(_found.ContainsKey));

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

    private static IEnumerable<string> Ancestors(string path)
    {
        while (path.Length > 0)
        {
            yield return path = path[..Math.Max(path.LastIndexOf('/'), 0)];
        }
    }

    private void Match(string path, Node node, int segment)
    {
        if (segment == _segments.Length)
        {
            _found[path] = node;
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
            unreadable.Add(path, fault);
            _hasMatch = true;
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
        else if (glob.AsSpan().ContainsAny('*', '?'))
        {
            foreach (Entry entry in tree.List(folder.Id).Where(entry => entry.Name == glob
                || FileSystemName.MatchesSimpleExpression(glob, entry.Name, ignoreCase: tree.NameStyle == NameStyle.Windows)))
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

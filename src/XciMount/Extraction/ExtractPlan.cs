using XciMount.Faults;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Extraction;

internal readonly record struct PlannedFile(OutputFolder Folder, string Name, long Time, Extent Extent)
{
    public string TreePath => Names.TreePath.Join(Folder.TreePath, Name);

    public string DiskPath => Path.Join(Folder.DiskPath, Name);
}

/// <summary>Walks what was selected: makes its folders and links, and lists its files.</summary>
internal sealed class ExtractPlan(
    ImageTree tree, Destination destination, OutputFolder top, ExtractFaults faults, CancellationToken cancellation)
{
    private readonly Dictionary<string, OutputFolder> _parents = new() { [""] = top };

    // Unchecked files are a second younger, so that a later run compares their bytes instead of taking them for done.
    private readonly int _timeShift = tree.Library.Context.Verify ? 0 : 1;

    public List<PlannedFile> Files { get; } = [];

    public List<(OutputFolder Folder, long Time)> NewFolders { get; } = [];

    public void Add(string path, Node node)
    {
        if (path.Length == 0)
        {
            // Only with the whole tree are the targets of its links there too.
            faults.Guard(path, () => AddContent(top, tree.List(node.Id), node, keepsLinks: true));
            return;
        }

        faults.Guard(path, () => Add(ParentOf(path), TreePath.Name(path), node, keepsLinks: false));
    }

    private OutputFolder ParentOf(string path)
    {
        string parent = TreePath.Parent(path);
        if (!_parents.TryGetValue(parent, out OutputFolder? folder))
        {
            folder = destination.MakeFolder(ParentOf(parent), TreePath.Name(parent));
            _parents[parent] = folder;
            Destination.RemoveParts(folder, name => tree.Resolve(TreePath.Join(parent, name)) is not null);
        }

        return folder;
    }

    private void Add(OutputFolder parent, string name, Node node, bool keepsLinks)
    {
        switch (node.Kind)
        {
            case NodeKind.File:
                Files.Add(new PlannedFile(parent, name, node.Time + _timeShift, tree.Locate(node.Id)!.Value));
                break;
            case NodeKind.Link when keepsLinks:
                AddLink(parent, name, tree.ReadLink(node.Id)!);
                break;
            case NodeKind.Link when tree.Follow(node) is { } target:
                Add(parent, name, target, keepsLinks);
                break;
            case NodeKind.Folder:
                // Listed first, so that a folder that cannot be read does not pass for an empty one.
                IReadOnlyList<Entry> entries = tree.List(node.Id);
                AddContent(destination.MakeFolder(parent, name), entries, node, keepsLinks);
                break;
        }
    }

    private void AddContent(OutputFolder folder, IReadOnlyList<Entry> entries, Node node, bool keepsLinks)
    {
        cancellation.ThrowIfCancellationRequested();
        Destination.RemoveParts(folder, name => tree.Find(node.Id, name) is not null);
        if (folder.IsNew)
        {
            NewFolders.Add((folder, node.Time));
        }

        foreach (Entry entry in entries.TakeWhile(_ => !faults.IsDiskFull))
        {
            try
            {
                Add(folder, entry.Name, entry.Node, keepsLinks);
            }
            catch (Exception error) when (ExtractFaults.IsExpected(error))
            {
                faults.Record(TreePath.Join(folder.TreePath, entry.Name), error);
            }
        }
    }

    private void AddLink(OutputFolder parent, string name, string target)
    {
        try
        {
            destination.MakeLink(parent, name, target);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error) && !FileErrors.IsDiskFull(error))
        {
            // FAT and exFAT have no links, and all that they lead to is written anyway.
            faults.Warnings.Add(TreePath.Join(parent.TreePath, name), new ExtractException(
                $"the link cannot be made: {FileErrors.Describe(error)}", "Use --view titles to get plain folders."));
        }
    }
}

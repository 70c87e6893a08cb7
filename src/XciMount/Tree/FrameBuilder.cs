using XciMount.Faults;
using XciMount.Images.Summaries;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>
/// Collects what a layout puts in one frame. Paths start at the frame's own folder, and must already be fit to serve.
/// </summary>
internal sealed class FrameBuilder(NameRules names)
{
    private readonly Dictionary<uint, FrameItem> _items = new()
    {
        [NodeId.Top] = new FolderItem(NodeId.Top, Name: "", Fault: null, IndexByName: new(names.Comparer)),
    };

    /// <summary>Adds a folder, and those above it, unless it is there.</summary>
    /// <param name="fault">Why it cannot be listed.</param>
    public uint AddFolder(string path, ImageException? fault = null)
    {
        if (path.Length == 0)
        {
            return NodeId.Top;
        }

        (uint parent, string name) = Split(path);
        FolderItem above = (FolderItem)_items[parent];
        return above.IndexByName.TryGetValue(name, out int index)
            ? above.Children[index]
            : Add(new FolderItem(parent, name, fault, new(names.Comparer)));
    }

    /// <param name="open">
    /// Called when the file is first looked at, and again if it throws. A size, once told, must hold.
    /// </param>
    public void AddFile(string path, long position, Func<FileContent> open)
    {
        (uint parent, string name) = Split(path);
        Add(new FileItem(parent, name, position, new(open, LazyThreadSafetyMode.PublicationOnly)));
    }

    public void AddStoredFile(string path, long position, IStorage content) =>
        AddFile(path, position, () => new FileContent(content, Stamp.OfBase(Fingerprints.OfStart(content))));

    public void AddGeneratedFile(string path, Func<byte[]> generate) => AddFile(path, position: 0, () =>
    {
        byte[] bytes = generate();
        return new FileContent(new MemoryStorage(bytes), Stamp.OfBase(Fingerprints.Of(bytes)));
    });

    /// <param name="target">Relative to the link's folder.</param>
    public void AddLink(string path, string target)
    {
        (uint parent, string name) = Split(path);
        Add(new LinkItem(parent, name, target));
    }

    /// <summary>Adds a branch with none below it.</summary>
    /// <param name="identity">What it is. Only the root frame needs it.</param>
    public void AddBranch(string path, string identity, long time, Func<BranchPlace, Branch> open)
    {
        (uint parent, string name) = Split(path);
        Add(new BranchItem(parent, name, NodeId.Hash(identity), Numbers: 1, time, open));
    }

    /// <summary>Adds a frame that is laid out when it is entered.</summary>
    /// <param name="identity">What it is. Only the root frame needs it.</param>
    /// <param name="branchesBelow">The most that it can hold, at any depth.</param>
    public void AddFrame(string path, string identity, int branchesBelow, long time, Action<FrameBuilder> layOut)
    {
        (uint parent, string name) = Split(path);
        NameRules rules = names;
        Add(new BranchItem(parent, name, NodeId.Hash(identity), 1 + branchesBelow, time, place =>
        {
            FrameBuilder inner = new(rules);
            layOut(inner);
            return inner.Build(place);
        }));
    }

    public Frame Build(BranchPlace place) => new(place, _items);

    private (uint Parent, string Name) Split(string path) => (AddFolder(TreePath.Parent(path)), TreePath.Name(path));

    // The number follows from the path, so it stays when other things come and go.
    private uint Add(FrameItem item)
    {
        uint local = NodeId.Hash(item.Name, seed: item.Parent);
        while (local == 0 || !_items.TryAdd(local, item))
        {
            local++;
        }

        FolderItem folder = (FolderItem)_items[item.Parent];
        folder.IndexByName.Add(item.Name, folder.Children.Count);
        folder.Children.Add(local);
        return local;
    }
}

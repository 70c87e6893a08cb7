using System.Text;
using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>
/// Branch 0: the folders, links and files that a view lays out when the image is opened, and the sections that hang in them.
/// It does not change after that.
/// </summary>
internal sealed class Frame : Branch
{
    public const uint Root = 1;

    private readonly List<Item> _items = [];
    private readonly List<Branch> _branches = [];
    private readonly NameRules _names;
    private readonly long _time;

    /// <param name="time">Of its folders and links.</param>
    public Frame(NameRules names, long time)
    {
        _names = names;
        _time = time;
        _branches.Add(this);
        _items.Add(new Folder(Root, null, new(names.Comparer), []));
    }

    public int Count => _items.Count;

    public Branch? BranchOf(ulong id) => id >> 32 < (ulong)_branches.Count ? _branches[(int)(id >> 32)] : null;

    /// <summary>Adds a folder, and those above it, unless it is there. Paths must already be fit to serve.</summary>
    /// <param name="fault">Why it cannot be listed.</param>
    public uint AddFolder(string path, ImageException? fault = null)
    {
        if (path.Length == 0)
        {
            return Root;
        }

        (uint parent, string name) = Split(path);
        return FolderAt(parent).IndexByName.TryGetValue(name, out int index)
            ? (uint)FolderAt(parent).Children[index].Id
            : Add(parent, name, new Folder(parent, fault, new(_names.Comparer), []));
    }

    /// <param name="open">Called once, when the file is first looked at: a size, once told, must hold.</param>
    public void AddFile(string path, long position, Func<(IStorage Content, long Time)> open)
    {
        (uint parent, string name) = Split(path);
        Add(parent, name, new File(parent, position, new(open)));
    }

    public void AddStoredFile(string path, long position, IStorage content) =>
        AddFile(path, position, () => (content, Stamp.OfStart(content)));

    public void AddGeneratedFile(string path, Func<byte[]> generate) => AddFile(path, 0, () =>
    {
        byte[] bytes = generate();
        return (new MemoryStorage(bytes), Stamp.Of(bytes));
    });

    public void AddLink(string path, string targetPath)
    {
        (uint parent, string name) = Split(path);
        Add(parent, name, new Link(parent, string.Concat(Enumerable.Repeat("../", path.Count('/'))) + targetPath));
    }

    public void AddSection(string path, long ncaPosition, NcaSection section)
    {
        (uint parent, string name) = Split(path);
        SectionBranch branch = new(_branches.Count, parent, section, ncaPosition + section.Header.Offset, _names);
        _branches.Add(branch);
        Attach(parent, name, branch.RootId);
    }

    public string? TargetOf(ulong id) => id <= uint.MaxValue && At((uint)id) is Link link ? link.Target : null;

    public override Node? Get(uint local) => At(local) switch
    {
        Folder => new Node(local, NodeKind.Folder, 0, _time),
        Link link => new Node(local, NodeKind.Link, Encoding.UTF8.GetByteCount(link.Target), _time),
        File { Opened.Value: var file } => new Node(local, NodeKind.File, file.Content.Length, file.Time),
        _ => null,
    };

    public override ulong ParentOf(uint local) => At(local)?.Parent ?? Root;

    public override Listing List(uint folder) => FolderAt(folder) is var found && found.Fault is null
        ? new Listing([.. found.Children.Select(ToEntry)], found.IndexByName)
        : throw found.Fault.Copy();

    public override Entry? FindQuickly(uint folder, string name) =>
        FolderAt(folder).IndexByName.TryGetValue(name, out int index) ? ToEntry(FolderAt(folder).Children[index]) : null;

    public override Extent? Locate(uint file) =>
        At(file) is File { Opened.Value.Content: var content } found ? new Extent(content, 0, content.Length, found.Position) : null;

    private Item? At(uint local) => local - Root < _items.Count ? _items[(int)(local - Root)] : null;

    private Folder FolderAt(uint local) => (Folder)At(local)!;

    private Entry ToEntry((string Name, ulong Id) child) => new(child.Name, BranchOf(child.Id)!.Get((uint)child.Id)!.Value);

    private (uint Parent, string Name) Split(string path) =>
        path.LastIndexOf('/') is >= 0 and int slash ? (AddFolder(path[..slash]), path[(slash + 1)..]) : (Root, path);

    private uint Add(uint parent, string name, Item item)
    {
        _items.Add(item);
        Attach(parent, name, (uint)_items.Count);
        return (uint)_items.Count;
    }

    private void Attach(uint parent, string name, ulong id)
    {
        Folder folder = FolderAt(parent);
        folder.IndexByName.Add(name, folder.Children.Count);
        folder.Children.Add((name, id));
    }

    private abstract record Item(uint Parent);

    private sealed record Folder(
        uint Parent, ImageException? Fault, Dictionary<string, int> IndexByName, List<(string Name, ulong Id)> Children)
        : Item(Parent);

    private sealed record File(uint Parent, long Position, Lazy<(IStorage Content, long Time)> Opened) : Item(Parent);

    private sealed record Link(uint Parent, string Target) : Item(Parent);
}

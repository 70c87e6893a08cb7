using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>The files of one section, at one place in the tree. The section is opened when something in it is asked for.</summary>
internal sealed class SectionBranch(int number, ulong parent, NcaSection section, long position, NameRules names) : Branch
{
    private readonly long _time = Stamp.Of(section);

    public ulong RootId => Id(number, IFileSystem.Root);

    public override Node? Get(uint local) =>
        local == IFileSystem.Root ? new Node(RootId, NodeKind.Folder, 0, _time)
        : section.Files.Get(local) is { } item ? ToNode(item)
        : null;

    public override ulong ParentOf(uint local) =>
        local == IFileSystem.Root ? parent : Id(number, section.Files.Get(local)?.Parent ?? IFileSystem.Root);

    public override Listing List(uint folder)
    {
        List<(string Name, StoredItem Item)> items = section.Files.List(folder);
        string[] shown = [.. items.Select(stored => stored.Name)];
        Dictionary<string, int> indexByName = names.Assign(shown);
        return new Listing([.. items.Select((stored, index) => new Entry(shown[index], ToNode(stored.Item)))], indexByName);
    }

    // The stored hash table knows nothing of case twins.
    public override Entry? FindQuickly(uint folder, string name) =>
        names.Style == NameStyle.Posix && names.CanHold(name) && section.Files.FindQuickly(folder, name) is { } item
            ? new Entry(name, ToNode(item))
            : null;

    public override Extent? Locate(uint file)
    {
        IFileSystem files = section.Files;
        if (files.Get(file) is not { IsFolder: false } item)
        {
            return null;
        }

        // A file that does not fit has no trustworthy part. An empty one may point anywhere.
        files.Data.CheckRange(item.Size == 0 ? 0 : item.Offset, item.Size);
        return new Extent(files.Data, item.Offset, item.Size, position + item.Offset);
    }

    private Node ToNode(StoredItem item) => new(Id(number, item.Id), item.IsFolder ? NodeKind.Folder : NodeKind.File, item.Size, _time);
}

using XciMount.Formats;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>The files of one section, at one place in the tree.</summary>
/// <param name="position">Of the section, as for an <see cref="Extent"/>.</param>
/// <param name="unchanged">For a patch: the files that keep their base's time.</param>
internal sealed class SectionBranch(
    BranchPlace place, IFileSystem files, long position, NameRules names, UnchangedFiles? unchanged)
    : Branch
{
    public override Node? Get(uint local) => files.Get(local) is { } item ? ToNode(item, storedName: null) : null;

    public override uint ParentOf(uint local) => files.Get(local)?.Parent ?? IFileSystem.Root;

    public override Listing List(uint folder)
    {
        NamedFolder named = files.ListAndName(folder, names);
        IEnumerable<Entry> entries = named.Stored.Select(
            (stored, index) => new Entry(named.ShownNames[index], ToNode(stored.Item, stored.Name)));
        return new Listing([.. entries], named.IndexByName);
    }

    // The stored hash table knows nothing of case twins.
    public override Entry? FindQuickly(uint folder, string name) =>
        names.Style == NameStyle.Posix && names.CanHold(name) && files.FindQuickly(folder, name) is { } item
            ? new Entry(name, ToNode(item, name))
            : null;

    public override Extent? Locate(uint file)
    {
        if (files.Get(file) is not { IsFolder: false } item)
        {
            return null;
        }

        // A file that does not fit has no trustworthy part. An empty one may point anywhere.
        files.Data.CheckRange(item.Size == 0 ? 0 : item.Offset, item.Size);
        return new Extent(files.Data, item.Offset, item.Size, position + item.Offset);
    }

    private Node ToNode(StoredItem item, string? storedName)
    {
        long time = !item.IsFolder && unchanged?.Holds(item, storedName) == true ? unchanged.BaseTime : place.Time;
        return new Node(place.IdOf(item.Id), item.IsFolder ? NodeKind.Folder : NodeKind.File, item.Size, time);
    }
}

using System.Text;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>
/// A branch that a view lays out: folders, links, files and further branches. It does not change once built.
/// </summary>
internal sealed class Frame : Branch
{
    // The top of the range is left for branches that others have pushed up.
    private const uint HashedNumbers = 0xF000_0000;

    private readonly BranchPlace _place;
    private readonly Dictionary<uint, FrameItem> _items;
    private readonly Dictionary<uint, HungBranch> _hungByLocal = [];
    private readonly HungBranch[] _hung;
    private readonly long[] _starts;

    /// <param name="items">By local number, in the order of the layout.</param>
    public Frame(BranchPlace place, Dictionary<uint, FrameItem> items)
    {
        (_place, _items) = (place, items);

        // In the root, a branch starts where its identity puts it, unless another reaches there. Elsewhere they follow
        // each other.
        long Wanted(BranchItem branch) => place.Number == NodeId.RootBranch ? branch.Identity % HashedNumbers : 0;

        IEnumerable<(uint Local, BranchItem Branch)> branches = items
            .Where(item => item.Value is BranchItem)
            .Select(item => (item.Key, (BranchItem)item.Value));
        long next = place.Number + 1L;
        foreach ((uint local, BranchItem branch) in branches.OrderBy(item => Wanted(item.Branch)))
        {
            long number = Math.Max(Wanted(branch), next);
            next = number + branch.Numbers;
            if (next > uint.MaxValue)
            {
                throw DamagedDataException.PastLimit("the number of sections", uint.MaxValue - HashedNumbers);
            }

            BranchPlace own = new((uint)number, branch.Time);
            _hungByLocal[local] = new HungBranch(branch, own, place.IdOf(branch.Parent));
        }

        _hung = [.. _hungByLocal.Values];
        _starts = [.. _hung.Select(hung => (long)hung.Place.Number)];
    }

    public int Count => _items.Count;

    /// <summary>The last branch here whose number is not above this one.</summary>
    public HungBranch? BranchAround(uint number) =>
        SortedOffsets.LastAtOrBefore(_starts, number) is >= 0 and int index ? _hung[index] : null;

    public string? TargetOf(uint local) => (_items.GetValueOrDefault(local) as LinkItem)?.Target;

    public string? NameOf(uint local) => _items.GetValueOrDefault(local)?.Name;

    public override Node? Get(uint local) => _items.GetValueOrDefault(local) switch
    {
        FolderItem => new Node(_place.IdOf(local), NodeKind.Folder, Size: 0, _place.Time),
        LinkItem link =>
            new Node(_place.IdOf(local), NodeKind.Link, Encoding.UTF8.GetByteCount(link.Target), _place.Time),
        FileItem { Content.Value: var file } =>
            new Node(_place.IdOf(local), NodeKind.File, file.Storage.Length, file.Time),
        _ => null,
    };

    public override uint ParentOf(uint local) => _items.GetValueOrDefault(local)?.Parent ?? NodeId.Top;

    public override Listing List(uint folder)
    {
        FolderItem found = FolderAt(folder);
        return found.Fault is null
            ? new Listing([.. found.Children.Select(ToEntry)], found.IndexByName)
            : throw found.Fault.Copy();
    }

    public override Entry? FindQuickly(uint folder, string name)
    {
        FolderItem found = FolderAt(folder);
        return found.IndexByName.TryGetValue(name, out int index) ? ToEntry(found.Children[index]) : null;
    }

    /// <summary>Whether a miss needs no listing, whose files might have to be generated or read first.</summary>
    public bool IsSureToLack(uint folder, string name) =>
        FolderAt(folder) is { Fault: null } found && !found.IndexByName.ContainsKey(name);

    public override Extent? Locate(uint file) =>
        _items.GetValueOrDefault(file) is FileItem { Content.Value.Storage: var content } found
            ? new Extent(content, Offset: 0, content.Length, found.Position)
            : null;

    private FolderItem FolderAt(uint local) => (FolderItem)_items[local];

    private Entry ToEntry(uint local) =>
        new(_items[local].Name, _hungByLocal.GetValueOrDefault(local)?.Top ?? Get(local)!.Value);
}

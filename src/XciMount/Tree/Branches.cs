using BitFaster.Caching.Lru;

namespace XciMount.Tree;

/// <summary>
/// Finds a branch by its number alone, and keeps the last ones open. Those are what keeps a library's images in memory.
/// </summary>
internal sealed class Branches(Frame root)
{
    private const int MostOpen = 192;

    private readonly FastConcurrentLru<uint, Branch> _open = new(MostOpen);

    /// <summary>Null for a number that names none.</summary>
    /// <exception cref="Faults.ImageException">
    /// It, or one above it, cannot be opened. So for <see cref="Find"/>.
    /// </exception>
    public Branch? Open(uint number)
    {
        if (number == NodeId.RootBranch)
        {
            return root;
        }

        if (_open.TryGet(number, out Branch? open))
        {
            return open;
        }

        return Find(number) is { } hung ? Open(hung) : null;
    }

    /// <summary>Opens the frames above the branch, but not the branch.</summary>
    public HungBranch? Find(uint number)
    {
        HungBranch? hung = root.BranchAround(number);
        while (hung is not null && hung.Place.Number != number)
        {
            hung = hung.Item.Holds(number - hung.Place.Number) ? (Open(hung) as Frame)?.BranchAround(number) : null;
        }

        return hung;
    }

    private Branch Open(HungBranch hung) =>
        _open.GetOrAdd(hung.Place.Number, static (_, hung) => hung.Item.Open(hung.Place), hung);
}

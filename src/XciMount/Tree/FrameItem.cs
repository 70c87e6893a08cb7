using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>Something that a layout puts in a frame.</summary>
/// <param name="Parent">The local number of its folder.</param>
internal abstract record FrameItem(uint Parent, string Name);

/// <param name="Fault">Why it cannot be listed.</param>
internal sealed record FolderItem(uint Parent, string Name, ImageException? Fault, Dictionary<string, int> IndexByName)
    : FrameItem(Parent, Name)
{
    /// <summary>Their local numbers.</summary>
    public List<uint> Children { get; } = [];
}

internal sealed record FileItem(uint Parent, string Name, long Position, Lazy<FileContent> Content)
    : FrameItem(Parent, Name);

internal sealed record FileContent(IStorage Storage, long Time);

internal sealed record LinkItem(uint Parent, string Name, string Target) : FrameItem(Parent, Name);

/// <summary>A branch that is known without being opened.</summary>
/// <param name="Identity">What it is. In the root frame its number follows from this alone.</param>
/// <param name="Numbers">How many it needs, for itself and all branches below it.</param>
internal sealed record BranchItem(
    uint Parent, string Name, uint Identity, int Numbers, long Time, Func<BranchPlace, Branch> Open)
    : FrameItem(Parent, Name)
{
    public bool Holds(uint numberPastItsOwn) => numberPastItsOwn < Numbers;
}

/// <param name="ParentId">The folder that it hangs in.</param>
internal sealed record HungBranch(BranchItem Item, BranchPlace Place, ulong ParentId)
{
    public Node Top => new(Place.IdOf(NodeId.Top), NodeKind.Folder, Size: 0, Place.Time);
}

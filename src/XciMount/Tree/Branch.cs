using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>Where a file's bytes are.</summary>
/// <param name="Position">Roughly where they lie in the images, for reading files in order.</param>
internal readonly record struct Extent(IStorage Storage, long Offset, long Size, long Position)
{
    // Offsets are within the limit of 1 TiB, and the sum of two still fits.
    private const int OffsetBits = 42;

    /// <summary>A position that sorts by image first.</summary>
    public static long PositionOf(int image, long offset) => ((long)image << OffsetBits) + offset;
}

/// <summary>What a branch is given by the frame that it hangs in.</summary>
/// <param name="Number">
/// Its own. Those behind it, as many as were reserved, are for the branches that hang in it.
/// </param>
/// <param name="Time">Of its own folder.</param>
internal readonly record struct BranchPlace(uint Number, long Time)
{
    public ulong IdOf(uint local) => new NodeId(Number, local).Value;
}

/// <summary>
/// A part of the tree that numbers its own nodes. It is opened when first entered and dropped when idle, so it must
/// come out the same each time.
/// </summary>
internal abstract class Branch
{
    public abstract Node? Get(uint local);

    /// <summary>Within the branch, whose own folder is its own parent.</summary>
    public abstract uint ParentOf(uint local);

    public abstract Listing List(uint folder);

    /// <summary>An entry that can be found without a listing. Null leaves the answer to the listing.</summary>
    public abstract Entry? FindQuickly(uint folder, string name);

    /// <summary>Null for what is no file.</summary>
    public abstract Extent? Locate(uint file);
}

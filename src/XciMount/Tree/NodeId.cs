namespace XciMount.Tree;

/// <summary>
/// A node's ID: its branch's number in the high half, and its number in the branch in the low half. No table is kept.
/// </summary>
internal readonly record struct NodeId(uint Branch, uint Local)
{
    /// <summary>The local number of every branch's own folder.</summary>
    public const uint Top = 1;

    public const uint RootBranch = 0;

    private const int HalfBits = 32;

    public ulong Value => (ulong)Branch << HalfBits | Local;

    /// <summary>Whether it is the folder of a branch that hangs in another, which describes it.</summary>
    public bool IsHung => Local == Top && Branch != RootBranch;

    public static NodeId Of(ulong id) => new((uint)(id >> HalfBits), (uint)id);

    /// <summary>A well-spread number that depends on the text alone: FNV-1a, folded.</summary>
    public static uint Hash(string identity, uint seed = 0)
    {
        const ulong Basis = 0xCBF29CE484222325;
        const ulong Prime = 0x100000001B3;
        ulong hash = (Basis ^ seed) * Prime;
        foreach (char unit in identity)
        {
            hash = (hash ^ unit) * Prime;
        }

        // Once more, or texts that differ in their last character would get neighbouring numbers.
        hash = (hash ^ hash >> HalfBits) * Basis;
        return (uint)(hash >> HalfBits);
    }
}

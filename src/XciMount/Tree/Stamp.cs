namespace XciMount.Tree;

/// <summary>
/// Times for formats that store none. rsync skips a file whose size and time match, so a time is derived from a
/// fingerprint of the content. Each is an even second, as FAT can hold. docs/tree.md gives the ranges.
/// </summary>
internal static class Stamp
{
    private const long StartOf2001 = 978_307_200;
    private const int BaseSlotBits = 28;

    // A version is a release number in its high half. The low half is zero in all that Nintendo publishes.
    private const int ReleaseShift = 16;
    private const uint UsualReleases = 1024;
    private const long UsualRoom = 1 << 16;
    private const long RareRoom = 1 << 9;

    // Of a release's room, half is for low half 0, a quarter for the first few others, and a quarter for the rest.
    private const uint FirstMinors = 128;
    private const long MinorRoom = UsualRoom / 4 / FirstMinors;

    /// <summary>From 2001 to January 2018.</summary>
    public static long OfBase(ulong fingerprint) => OfSlot((uint)fingerprint >> (32 - BaseSlotBits));

    /// <summary>Later than every base's, rising with the version, and before 2025.</summary>
    public static long OfUpdate(uint version, ulong fingerprint)
    {
        uint release = version >> ReleaseShift;
        uint minor = (ushort)version;
        long within = minor switch
        {
            0 => (long)(fingerprint % (UsualRoom / 2)),
            < FirstMinors => UsualRoom / 2 + minor * MinorRoom + (long)(fingerprint % MinorRoom),
            _ => UsualRoom * 3 / 4 + minor / 4,
        };
        long slot = release < UsualReleases
            ? release * UsualRoom + within
            : UsualReleases * UsualRoom + (release - UsualReleases) * RareRoom + within * RareRoom / UsualRoom;
        return OfSlot((1L << BaseSlotBits) + slot);
    }

    private static long OfSlot(long slot) => StartOf2001 + 2 * slot;
}

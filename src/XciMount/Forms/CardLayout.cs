using XciMount.Formats;
using XciMount.Formats.Card;
using XciMount.Images;

namespace XciMount.Forms;

/// <summary>Where the partitions of a rebuilt card lie, counted from its header.</summary>
/// <param name="HasGap">Whether room is left before the secure partition.</param>
internal sealed record CardLayout(
    int RootTableSize, IReadOnlyList<long> Offsets, long SecureStart, long End, bool HasGap)
{
    public const int RootOffset = 0xF000;

    private const int LargestRootTable = 0x8000;

    /// <summary>
    /// The layout that meets the header's three fixed points if there is one, and otherwise the tightest.
    /// </summary>
    public static CardLayout For(IReadOnlyList<RebuiltPartition> partitions, CardHeader? header)
    {
        int leastTable = RebuiltPartition.TableSizeFor(partitions.Select(partition => partition.Name));
        if (header is not null && header.RootHeaderSize >= leastTable && header.RootHeaderSize <= LargestRootTable)
        {
            long secureStart = header.RomAreaStartPage * Fields.PageSize;
            CardLayout stated = Lay(partitions, (int)header.RootHeaderSize, secureStart);

            // The room of an emptied update partition would be hundreds of megabytes of nothing.
            bool isHollow = stated.HasGap && LacksSystemUpdate(partitions);
            if (stated.SecureStart == secureStart && stated.End == CardShape.StatedEnd(header) && !isHollow)
            {
                return stated;
            }
        }

        return Lay(partitions, leastTable, earliestSecure: 0);
    }

    public static bool LacksSystemUpdate(IReadOnlyList<RebuiltPartition> partitions) =>
        partitions.All(partition => partition.Name == Partition.SecureName || partition.Files.Count == 0);

    private static CardLayout Lay(IReadOnlyList<RebuiltPartition> partitions, int rootTableSize, long earliestSecure)
    {
        List<long> offsets = [];
        long next = RootOffset + rootTableSize;
        long? secureStart = null;
        bool hasGap = false;
        foreach (RebuiltPartition partition in partitions)
        {
            if (partition.Name == Partition.SecureName && secureStart is null)
            {
                hasGap = earliestSecure > next;
                next = Math.Max(next, earliestSecure);
                secureStart = next;
            }

            offsets.Add(next);
            next += partition.Content.Length;
        }

        return new CardLayout(rootTableSize, offsets, secureStart ?? next, next, hasGap);
    }
}

using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;

namespace XciMount.Images;

/// <summary>
/// Bounds what start-up unpacks and hashes for one image. A few stored bytes can stand for many megabytes, in each of
/// thousands of NCAs. An uncompressed NCA with blocks of the usual size costs nothing.
/// </summary>
internal sealed class StartupBudget
{
    private const int LargestUsualBlock = 64 << 10;

    // Unpacking this much takes a few milliseconds.
    private const long LargestCheapSolid = 4 << 20;

    // The decoder's buffers. It also keeps the number of spill files small.
    private const long LeastSolidCost = 512 << 10;

    // Apart, so that checks that may as well wait cannot cost a title its name.
    private long _leftForChecks = Limits.StartupWork;
    private long _leftForMetadata = Limits.StartupWork;

    /// <summary>Whether start-up may read inside the NCA's sections. If so, the cost is booked.</summary>
    public bool TrySpend(ContentArchive nca)
    {
        NcaHeader header = nca.Header;
        bool isMetadata = header.Kind is NcaKind.Meta or NcaKind.Control;
        long cost = header.Sections.Sum(section => SectionCost(section, isMetadata)) + UnpackingCost(nca, isMetadata);
        ref long left = ref isMetadata ? ref _leftForMetadata : ref _leftForChecks;
        if (cost > left)
        {
            return false;
        }

        left -= cost;
        return true;
    }

    private static long UnpackingCost(ContentArchive nca, bool isMetadata)
    {
        if (nca.Stored is not NczStorage ncz)
        {
            return 0;
        }

        if (ncz.BlockSize is not { } blockSize)
        {
            return ncz.Length <= LargestCheapSolid ? Math.Max(ncz.Length, LeastSolidCost) : Limits.Size;
        }

        long oneBlockPerSection = (long)blockSize * nca.Header.Sections.Count;
        return isMetadata ? ncz.Length : Math.Min(ncz.Length, oneBlockPerSection);
    }

    // Only metadata is read below the top hash, where a table can make much of little.
    private static long SectionCost(SectionHeader section, bool isMetadata)
    {
        try
        {
            IEnumerable<HashLevel> levels = HashLayout.Read(section)?.Levels ?? [];
            IEnumerable<HashLevel> levelsRead = isMetadata ? levels : levels.Take(1);
            long hashing = levelsRead.Sum(level => level.BlockSize > LargestUsualBlock ? level.BlockSize : 0L);
            bool readsTable = isMetadata && (section.IsCompressed || section.IsPatch || section.IsSparse);
            return readsTable ? hashing + Limits.BlockSize : hashing;
        }
        catch (ImageException)
        {
            // The look will end at the same fault.
            return 0;
        }
    }
}

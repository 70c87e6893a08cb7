using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Formats.PartitionFs;
using XciMount.Storage;

namespace XciMount.Images;

/// <summary>Finds what container hashes and the tops of hash trees show to be wrong, beyond a summary.</summary>
internal sealed class StartupChecks
{
    // Real entries hash a table or the first 0x200 bytes. Larger ones are left to verify.
    private const int LargestHashedPart = 1 << 20;

    private static readonly DamagedDataException s_wrongContainerHash = new(
        "a container hash is wrong, as on home-made cards",
        "The files are served all the same; run 'xcimount verify' to check them.");

    private readonly StartupBudget _budget = new();
    private readonly List<ImageFault> _faults = [];

    /// <param name="opensNcas">False needs no key.</param>
    public static IReadOnlyList<ImageFault> Run(Image image, bool opensNcas)
    {
        StartupChecks checks = new();
        if (!image.HasRewrittenTables)
        {
            checks.CheckContainer(image);
        }

        foreach (ImageEntry entry in opensNcas ? GameEntries(image) : [])
        {
            checks.CheckSections(entry);
        }

        return checks._faults;
    }

    // A system update has hundreds of NCAs that few ever open.
    private static IEnumerable<ImageEntry> GameEntries(Image image) =>
        image.Partitions.Where(partition => !partition.IsSystemUpdate).SelectMany(partition => partition.Entries);

    private static bool HashMatches(IStorage stored, PartitionEntry? record)
    {
        if (record is null or { HashedSize: 0 or > LargestHashedPart })
        {
            return true;
        }

        return record.HashedSize <= stored.Length
            && Digest.Matches(stored.ReadBytes(0, (int)record.HashedSize), record.Hash.Span);
    }

    private void CheckContainer(Image image)
    {
        Check(fault => new ImageFault(fault), () => image.Card?.RootHashMatches() != false);
        foreach ((int number, Partition partition) in image.Partitions.Index().Where(at => at.Item.Fault is null))
        {
            Check(fault => new ImageFault(fault, number), () => HashMatches(partition.Stored, partition.Record));
        }

        foreach (ImageEntry entry in GameEntries(image))
        {
            Check(fault => ImageFault.At(entry.Address, fault), () => HashMatches(entry.Stored, entry.Record));
        }
    }

    private void CheckSections(ImageEntry entry)
    {
        if (entry.TryOpenNca(out _) is not { } nca)
        {
            return;
        }

        bool mayRead = _budget.TrySpend(nca);
        foreach (NcaSection section in nca.Sections)
        {
            if (section.FindFault(mayRead) is { } fault)
            {
                _faults.Add(ImageFault.At(entry.Address, fault, section.Name));
            }
        }
    }

    private void Check(Func<ImageException, ImageFault> place, Func<bool> hashMatches)
    {
        try
        {
            if (!hashMatches())
            {
                _faults.Add(place(s_wrongContainerHash));
            }
        }
        catch (ImageException fault)
        {
            _faults.Add(place(fault));
        }
    }
}

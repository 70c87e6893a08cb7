using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Formats.PartitionFs;
using XciMount.Storage;

namespace XciMount.Images;

/// <summary>Finds what can be known to be wrong from headers and the tops of hash trees.</summary>
internal static class StartupChecks
{
    // Real entries hash a table or the first 0x200 bytes. Larger ones are left to verify.
    private const int LargestHashedPart = 1 << 20;

    private static readonly DamagedDataException s_wrongContainerHash = new(
        "a container hash is wrong, as on home-made cards", "The files are served all the same; run 'xcimount verify' to check them.");

    public static void Run(ImageSet images, ProblemList problems)
    {
        KeyException? keyFault = images.FindKeyFault();
        foreach (Image image in images.All)
        {
            bool keepsHashes = !image.IsCompressed;
            Check(problems, image.Path, () => !keepsHashes || image.Card?.RootHashMatches() != false);
            foreach (Partition partition in image.Partitions)
            {
                if (partition.Fault is { } fault)
                {
                    problems.Add(partition.Path, fault);
                    continue;
                }

                Check(problems, partition.Path, () => !keepsHashes || HashMatches(partition.Stored, partition.Record));
                foreach (ImageEntry entry in partition.Entries)
                {
                    Check(problems, entry.Path, () => !keepsHashes || HashMatches(entry.Stored, entry.Record));
                    CheckEntry(image, partition, entry.WithKeyFault(keyFault), problems);
                }
            }
        }
    }

    private static void CheckEntry(Image image, Partition partition, ImageEntry entry, ProblemList problems)
    {
        if (entry.IsTruncated)
        {
            problems.Add(entry.Path, image.File.Truncated());
        }

        if (entry.Fault is { } fault)
        {
            problems.Add(entry.Path, fault);
        }

        // A system update has hundreds of sections that few ever open.
        foreach (NcaSection section in entry.Nca?.Sections ?? [])
        {
            if (entry.Probe(section, mayRead: !partition.IsSystemUpdate) is { } sectionFault)
            {
                problems.Add(entry.PathOf(section), sectionFault);
            }
        }
    }

    private static bool HashMatches(IStorage stored, PartitionEntry? record) => record is null or { HashedSize: 0 or > LargestHashedPart }
        || (record.HashedSize <= stored.Length && Digest.Matches(stored.ReadBytes(0, (int)record.HashedSize), record.Hash.Span));

    private static void Check(ProblemList problems, string path, Func<bool> hashMatches)
    {
        try
        {
            if (!hashMatches())
            {
                problems.Add(path, s_wrongContainerHash);
            }
        }
        catch (ImageException fault)
        {
            problems.Add(path, fault);
        }
    }
}

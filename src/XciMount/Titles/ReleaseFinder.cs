using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Images;

namespace XciMount.Titles;

/// <summary>Reads every CNMT, and finds the NCAs that it names in any partition of any image.</summary>
internal static class ReleaseFinder
{
    public static IReadOnlyList<Release> Find(ImageSet images, ProblemList problems)
    {
        // The logo and normal partitions repeat some NCAs of the secure one. Of several copies, a sound one is taken.
        ImageEntry[] entries = [.. images.All
            .SelectMany(
                image => image.Partitions.Where(partition => !partition.IsSystemUpdate).OrderBy(partition => partition.Name != "secure"))
            .SelectMany(partition => partition.Entries.Where(entry => entry.IsNca))
            .OrderBy(entry => entry.Nca is null || entry.IsTruncated)];
        Dictionary<string, ImageEntry> byId = entries
            .Where(entry => entry.ContentId is not null)
            .DistinctBy(entry => entry.ContentId)
            .ToDictionary(entry => entry.ContentId!);

        List<Release> releases = [];
        foreach (ImageEntry entry in entries)
        {
            if (entry.Nca?.Section("meta") is not { } section)
            {
                continue;
            }

            try
            {
                if (releases.Count == Limits.MetaNcas)
                {
                    throw DamagedDataException.PastLimit("the number of Meta NCAs", Limits.MetaNcas);
                }

                ContentMeta meta = entry.IsCostlyToCheck
                    ? throw DamagedDataException.Malformed("the Meta NCA", "it is packed too large to read at start-up")
                    : Release.ReadMeta(section);
                releases.Add(new Release(
                    meta, entry,
                    [.. meta.Contents.Where(record => byId.ContainsKey(record.Id)).Select(record => (record, byId[record.Id]))]));
            }
            catch (ImageException fault)
            {
                problems.Add(entry.PathOf(section), fault);
            }
        }

        return [.. releases
            .Where(release => release.Meta.IsServed)
            .DistinctBy(release => release.Source.ContentId ?? release.Source.Path)
            .OrderByDescending(release => release.Contents.Count)];
    }
}

using XciMount.Faults;
using XciMount.Images.Summaries;

namespace XciMount.Titles;

/// <summary>The findings that follow from the releases alone.</summary>
/// <param name="pathOf">An image's path. The loose NCAs of one folder share theirs.</param>
internal sealed class Findings(Catalog catalog, Func<int, string> pathOf)
{
    private readonly Release[] _copies = [.. catalog.Copies.Where(release => release.Meta.IsServed)];

    public IEnumerable<Finding> All() => [.. MissingBases(), .. Duplicates(), .. Superseded()];

    private static string Describe(Release release)
    {
        ReleaseSummary meta = release.Meta;
        string kind = (meta.IsDlc, meta.IsUpdate) switch
        {
            (false, false) => "the base",
            (false, true) => "update",
            (true, false) => "DLC",
            (true, true) => "DLC update",
        };
        return $"{kind} {meta.TitleId:X16} v{meta.Version}";
    }

    private static string Describe(IEnumerable<Release> releases)
    {
        Release[] distinct = [.. releases.DistinctBy(release => release.Key)];
        string first = Describe(distinct[0]);
        return distinct.Length == 1 ? first : $"{first} and {distinct.Length - 1} more";
    }

    private string PathOf(Release release) => pathOf(release.Source.Image);

    private string[] PathsOf(IEnumerable<Release> copies) =>
        [.. copies.Select(PathOf).Distinct().Order(StringComparer.Ordinal)];

    private IEnumerable<Finding> MissingBases() => _copies
        .Select(release => (Release: release, Missing: MissingBaseOf(release.Meta)))
        .Where(orphan => orphan.Missing is not null)
        .GroupBy(orphan => (Path: PathOf(orphan.Release), orphan.Missing), orphan => orphan.Release)
        .Select(orphans => new Finding(
            FindingKind.MissingBase,
            [orphans.Key.Path],
            $"title {orphans.Key.Missing:X16}, the base of {Describe(orphans)}, is nowhere"));

    private ulong? MissingBaseOf(ReleaseSummary meta)
    {
        if (!catalog.Pairing.HasBase(meta.ApplicationId))
        {
            return meta.ApplicationId;
        }

        return catalog.Pairing.HasBase(meta.BaseId) ? null : meta.BaseId;
    }

    private static bool IsWhole(Release release) =>
        !release.Absent.Any() && release.Contents.All(content => content.Held?.IsBroken != true);

    // Images that share several releases make one finding.
    private IEnumerable<Finding> Duplicates() => _copies
        .GroupBy(release => release.Key)
        .Select(copies => (Copies: copies.ToArray(), Paths: PathsOf(copies)))
        .Where(shared => shared.Paths.Length > 1)
        .GroupBy(shared => string.Join('\0', shared.Paths))
        .Select(like => Duplicate(like.First().Paths, [.. like.Select(shared => shared.Copies)]));

    // People delete what is called a duplicate, and an update fits only the build that it was made for.
    private static Finding Duplicate(string[] paths, Release[][] copiesOfEach)
    {
        static string BuildOf(Release release) => string.Concat(release.Meta.Contents.Select(listed => listed.Id));

        string cause = $"each holds {Describe(copiesOfEach.Select(copies => copies[0]))}";
        bool areOtherBuilds = copiesOfEach.Any(copies => copies.DistinctBy(BuildOf).Count() > 1);
        return new Finding(FindingKind.Duplicate, paths, areOtherBuilds ? $"{cause}, but in different builds" : cause);
    }

    private IEnumerable<Finding> Superseded()
    {
        Dictionary<ulong, uint> newest = _copies
            .Where(release => release.Meta.IsUpdate && IsWhole(release))
            .GroupBy(release => release.Meta.TitleId)
            .ToDictionary(updates => updates.Key, updates => updates.Max(release => release.Meta.Version));

        bool IsOldUpdate(Release release) =>
            release.Meta.IsUpdate && release.Meta.Version < newest.GetValueOrDefault(release.Meta.TitleId);

        return _copies
            .GroupBy(PathOf)
            .Where(held => held.All(IsOldUpdate))
            .Select(held => new Finding(
                FindingKind.Superseded,
                [held.Key],
                $"it holds only {Describe(held)}, and v{newest[held.First().Meta.TitleId]} is on hand"));
    }
}

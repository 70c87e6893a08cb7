using XciMount.Faults;
using XciMount.Images.Summaries;
using XciMount.Libraries;

namespace XciMount.Reports;

/// <summary>library.json, and the output of info --json for a library. Its lists are made lazily.</summary>
public sealed record LibraryReport(
    IEnumerable<LibraryImageReport> Images,
    IEnumerable<TitleReport> Titles,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Problem> Problems)
{
    /// <summary>No image is read.</summary>
    internal static LibraryReport Of(Library library, IReadOnlyList<Finding> findings, IReadOnlyList<Problem> problems)
    {
        IEnumerable<LibraryImageReport> images = Enumerable.Range(0, library.Images.Count)
            .GroupBy(library.ReportedPathOf, image => library.Images[image])
            .Select(members => LibraryImageReport.Of(members.Key, [.. members]));
        TitleDescriber describer = new(library, ModuleReading.None);
        return new LibraryReport(images, library.Titles.Select(describer.Describe), findings, problems);
    }
}

/// <param name="Titles">The IDs of the games of which it holds a release.</param>
public sealed record LibraryImageReport(string Path, string Format, long Size, IReadOnlyList<string> Titles)
{
    /// <param name="members">One image, or the loose files of a folder.</param>
    internal static LibraryImageReport Of(string path, LibraryImage[] members)
    {
        IEnumerable<ulong> games = members
            .SelectMany(member => member.Summary.Ncas)
            .Select(nca => nca.Release)
            .OfType<ReleaseSummary>()
            .Where(release => release.IsServed)
            .Select(release => release.ApplicationId);
        return new LibraryImageReport(
            path,
            members[0].IsLoose ? "loose" : members[0].Summary.Format,
            members.Sum(member => member.Summary.Size),
            [.. games.Distinct().Order().Select(id => $"{id:X16}")]);
    }
}

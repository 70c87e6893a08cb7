using XciMount.Faults;
using XciMount.Images.Summaries;
using XciMount.Titles;

namespace XciMount.Libraries;

/// <summary>All findings of a library, by kind and path. No image is read.</summary>
internal static class LibraryFindings
{
    public static IReadOnlyList<Finding> Find(Library library)
    {
        IEnumerable<Finding> all =
        [
            .. new Findings(library.Catalog, library.ReportedPathOf).All(),
            .. library.Shelf?.Unreadable.Select(file => Of(file.Path, file.Fault)) ?? [],
            .. Enumerable.Range(0, library.Images.Count).Select(image => OfImage(library, image)).OfType<Finding>(),
        ];
        return [.. all
            .DistinctBy(finding => (finding.Kind, string.Join('\0', finding.Paths), finding.Cause))
            .OrderBy(finding => finding.Kind)
            .ThenBy(finding => finding.Paths[0], StringComparer.Ordinal)];
    }

    private static Finding? OfImage(Library library, int image)
    {
        ImageSummary summary = library.Images[image].Summary;
        ImageException[] faults = [.. summary.Faults.Select(found => library.Explain(found.Fault))];
        KeyException? locked = faults.OfType<KeyException>()
            .Concat(summary.Ncas.Select(library.KeyCheck.FindFault))
            .FirstOrDefault(fault => fault is not null);

        // An image that gives some release is of use, and its faults are problems.
        ImageException? unreadable = summary.Ncas.Any(nca => nca.Release is not null) ? null : faults.FirstOrDefault();
        return (locked ?? unreadable) is { } cause ? Of(library.ReportedPathOf(image), cause) : null;
    }

    private static Finding Of(string path, ImageException fault) =>
        new(fault is KeyException ? FindingKind.Locked : FindingKind.Unreadable, [path], fault.Message);
}

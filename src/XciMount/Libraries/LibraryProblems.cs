using XciMount.Faults;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Jobs;
using XciMount.Titles;

namespace XciMount.Libraries;

/// <summary>What is known to be wrong at start-up. Only the images that were named are read for it.</summary>
internal static class LibraryProblems
{
    public static IReadOnlyList<Problem> Find(Library library)
    {
        ProblemList problems = new();
        void Add(int image, ImageFault found) =>
            problems.Add(library.PathsOf(image).Of(found), library.Explain(found.Fault));

        foreach (ImageException warning in library.Warnings.Concat(LeftOutTitles(library)))
        {
            problems.Add(path: "", warning);
        }

        int shelved = library.Shelf?.Images.Count ?? 0;
        IReadOnlyList<ImageFault>[] checks =
            InFlight.Select([.. library.Images.Skip(shelved)], image => Check(image, library.View));
        foreach ((int number, LibraryImage image) in library.Images.Index())
        {
            // In a library, a missing key is a finding.
            IEnumerable<ImageFault> faults = number < shelved
                ? image.Summary.Faults.Where(found => library.Explain(found.Fault) is not KeyException)
                : image.Summary.Faults.Concat(checks[number - shelved]);
            foreach (ImageFault found in faults)
            {
                Add(number, found);
            }
        }

        ImageSummary[] summaries = [.. library.Images.Select(image => image.Summary)];
        foreach (CatalogFault fault in library.View.OpensNcas() ? CatalogFaults.Find(library.Catalog, summaries) : [])
        {
            Add(fault.Image, fault.Found);
        }

        return problems.Merge();
    }

    private static IReadOnlyList<ImageFault> Check(LibraryImage image, View view)
    {
        try
        {
            return StartupChecks.Run(image.Open(), view.OpensNcas());
        }
        catch (ImageException fault)
        {
            return [new ImageFault(fault)];
        }
    }

    private static IEnumerable<ImageException> LeftOutTitles(Library library)
    {
        HashSet<ulong> shown = [.. library.Titles.Select(title => title.Id)];
        Title[] leftOut = [.. library.NewestTitles.Where(title => !shown.Contains(title.Id))];
        if (library.View.OpensNcas() && leftOut is [Title first, ..])
        {
            string name = first.Name ?? $"{first.Id:X16}";
            string others = leftOut.Length > 1 ? $" and {leftOut.Length - 1:N0} more" : "";
            yield return new PassedOverException(
                $"version {library.Options.GameVersion} is not on hand of {name}{others}, which titles leaves out",
                "Leave out --game-version to see the newest.");
        }
    }
}

using XciMount.Dats;
using XciMount.Faults;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Titles;

namespace XciMount.Verification;

/// <summary>Checks all that can be checked of an image with its --with images, or of each image of a library.</summary>
public sealed class Verifier : IDisposable
{
    private readonly Library _library;
    private readonly Blame _blame;
    private readonly DatSet? _dats;

    /// <param name="options">Its view and its switch for hash checks are ignored.</param>
    /// <param name="dats">Null looks nothing up.</param>
    /// <exception cref="NotAnImageException">An image cannot be opened or is none.</exception>
    /// <exception cref="KeyException">It is a bare NCA that the keys do not open.</exception>
    public Verifier(ImageOptions options, DatSet? dats = null)
    {
        // An index is no evidence.
        _library = new Library(
            options with { View = View.Card, Verify = true, KeysAreOptional = true, IndexFolder = null });
        _blame = new Blame(_library.Catalog.Pairing);
        _dats = dats;
    }

    public bool IsLibrary => _library.Shelf is not null;

    /// <summary>What is amiss in how the paths were read.</summary>
    public IReadOnlyList<ImageException> Warnings => _library.Warnings;

    /// <summary>Opens and verifies one image.</summary>
    public static VerifyReport Verify(ImageOptions options, WorkProgress progress, CancellationToken cancellation)
    {
        using Verifier verifier = new(options);
        return verifier.VerifyAsOne(progress, cancellation);
    }

    /// <summary>One verdict for all images together. The DATs are asked about the first.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled. So for <see cref="VerifyEach"/>.</exception>
    public VerifyReport VerifyAsOne(WorkProgress progress, CancellationToken cancellation)
    {
        int[] images = [.. Enumerable.Range(0, _library.Images.Count)];
        return Verify(images, Start(progress, cancellation), isLookedUp: image => image == 0);
    }

    /// <summary>A verdict for each image. One that fails, or cannot be opened, costs only itself.</summary>
    /// <param name="onVerdict">Told of each as it is reached.</param>
    public LibraryVerifyReport VerifyEach(
        WorkProgress progress, Action<ImageVerdict> onVerdict, CancellationToken cancellation)
    {
        Job job = Start(progress, cancellation);

        // Bases first, so that an update is not blamed for what is wrong with its base.
        IEnumerable<ImageVerdict> opened = Enumerable.Range(0, _library.Images.Count)
            .GroupBy(_library.ReportedPathOf)
            .OrderBy(dump => dump.Any(PatchesAnotherDump))
            .ThenBy(dump => dump.All(HoldsOnlyUpdates))
            .Select(dump => VerifyDump(dump.Key, [.. dump], job));
        IEnumerable<ImageVerdict> unopened =
            _library.Shelf?.Unreadable.Select(file => Judgement.OfUnopened(file.Path, file.Fault)) ?? [];
        List<ImageVerdict> verdicts = [];
        foreach (ImageVerdict verdict in unopened.Concat(opened))
        {
            verdicts.Add(verdict);
            onVerdict(verdict);
        }

        Verdict worst = verdicts.Min(image => image.Verdict);
        return new LibraryVerifyReport(worst, [.. verdicts.OrderBy(image => image.Path, StringComparer.Ordinal)]);
    }

    public void Dispose() => _library.Dispose();

    private Job Start(WorkProgress progress, CancellationToken cancellation)
    {
        progress.TotalBytes = _library.Images.Sum(image => image.Summary.Size);
        return new Job(new Scanners(new Scanner(cancellation), new Scanner(cancellation)), progress, cancellation);
    }

    private bool PatchesAnotherDump(int image) => _library.Images[image].Summary.Entries
        .Select(BaseOf)
        .OfType<HeldNca>()
        .Any(original => _library.ReportedPathOf(original.Image) != _library.ReportedPathOf(image));

    private HeldNca? BaseOf(EntrySummary entry) => entry.Nca is { HasPatch: true } patch
        ? _library.Catalog.Pairing.BaseOf(entry.ContentId, patch.BaseTitleId, patch.Kind)?.Nca
        : null;

    private bool HoldsOnlyUpdates(int image) =>
        _library.Images[image].Summary.Ncas.All(nca => nca.Release is null or { IsUpdate: true });

    private ImageVerdict VerifyDump(string path, int[] images, Job job)
    {
        try
        {
            // Loose tickets are in no DAT.
            bool IsLookedUp(int image) => _library.Images[image].Summary.Container != Container.Ticket;

            VerifyReport report = Verify(images, job, IsLookedUp);
            return new ImageVerdict(path, report.Verdict, report.Advice, report.Dat, report.DamagedFiles);
        }
        catch (ImageException fault)
        {
            job.Progress.Add(images.Sum(image => _library.Images[image].Summary.Size));
            return Judgement.OfUnopened(path, fault);
        }
    }

    private VerifyReport Verify(int[] images, Job job, Func<int, bool> isLookedUp)
    {
        List<CheckList> lists = [];
        List<EntryResult> entries = [];
        List<DatMatch?> matches = [];
        foreach (int image in images)
        {
            using ImagePass pass = new(_library, image, job.Scanners, job.Progress);
            pass.Run(isLookedUp(image) ? _dats : null, job.Cancellation);
            lists.AddRange(pass.Lists);
            entries.AddRange(pass.Entries);
            if (isLookedUp(image))
            {
                matches.Add(pass.Match);
            }
        }

        RecordChecks records = new(entries);
        foreach (EntryResult entry in entries)
        {
            bool wasNamed = entry.Place.Image < _library.NamedCount;
            records.Run(entry, isPartOfSet: !wasNamed || !_library.Images[entry.Place.Image].IsLoose);
        }

        _blame.Assign(entries);

        // The loose NCAs of a folder are in the DATs only if each is.
        return Judgement.Report(lists, matches.Contains(null) ? null : matches.FirstOrDefault());
    }

    private sealed record Job(Scanners Scanners, WorkProgress Progress, CancellationToken Cancellation);
}

using System.Collections.Concurrent;
using XciMount.Formats.Nca;
using XciMount.Jobs;
using XciMount.Keys;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;

namespace XciMount.Verification;

/// <summary>Checks all that can be checked of an image and its --with images.</summary>
public static class Verifier
{
    /// <param name="options">Its view and its switch for hash checks are ignored.</param>
    /// <exception cref="NotAnImageException">An image cannot be opened or is none.</exception>
    /// <exception cref="KeyException">It is a bare NCA that the keys do not open.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static VerifyReport Verify(ImageOptions options, WorkProgress progress, CancellationToken cancellation)
    {
        using Library library = new(options with { View = View.Card, Verify = true, KeysAreOptional = true });
        CheckedImage[] images = [.. Enumerable.Range(0, library.Images.Count).Select(number => CheckedImage.Open(library, number))];
        Job[] jobs = [.. Plan(images, library.Context.Keys.OptionalKeys, library.Names)];
        progress.TotalBytes = images.SelectMany(image => image.Entries).Sum(entry => entry.Content.Length);
        double weight = progress.TotalBytes / Math.Max(jobs.Sum(job => (double)job.Cost), 1);

        // Taken in order, so that an NCA's two passes run side by side and the second finds the pages of the first.
        ConcurrentQueue<Job> waiting = new(jobs);
        Workers.Run(() =>
        {
            Scanner scanner = new(progress, weight, cancellation);
            while (waiting.TryDequeue(out Job? job))
            {
                long end = scanner.CountedBytes + job.Cost;
                job.Run(scanner, job.Results);
                scanner.Count(end - scanner.CountedBytes);
            }
        });

        BlameWrongKeys(jobs);
        Check[] checks = [.. jobs.SelectMany(job => job.Results.Checks)];
        return new VerifyReport(
            checks.Count(check => check.Outcome == Outcome.Good),
            checks.Count(check => check.Outcome == Outcome.Damaged),
            checks.Count(check => check.Outcome == Outcome.Unchecked),
            jobs.Any(job => job.Results.LacksKeys),
            [.. jobs.SelectMany(job => job.Results.DamagedFiles).Distinct().Order(StringComparer.Ordinal)],
            checks);
    }

    // An NCA's name is the hash of its encrypted bytes, which tells a wrong key from damage.
    private static void BlameWrongKeys(Job[] jobs)
    {
        HashSet<string> intactNcas = [.. jobs.SelectMany(job => job.Results.Checks)
            .Where(check => check is { Kind: CheckKind.NcaName, Outcome: Outcome.Good })
            .Select(check => check.Path)];
        Job[] failed = [.. jobs.Where(job => job.NcaPath is not null && job.Results.HasDamage)];
        Job[] bases = [.. failed.Where(job => !job.IsPatch)];
        foreach (Job job in failed.OrderBy(job => job.IsPatch).Where(job => intactNcas.Contains(job.NcaPath!)))
        {
            // A patch also fails for whatever is wrong with its base.
            if (job.IsPatch && bases.Any(other => other.Results.HasDamage))
            {
                break;
            }

            if (job.Results.SuspectKey is { } key)
            {
                job.Results.BlameKey($"the NCA is intact but does not decrypt, so {key} is wrong");
            }
            else if (job.IsPatch && bases.Length > 0)
            {
                job.Results.BlameKey("its base does not decrypt");
            }
        }
    }

    private static IEnumerable<Job> Plan(CheckedImage[] images, KeySet? keys, NameRules names)
    {
        EntryChecks entryChecks = new([.. images.SelectMany(image => image.Entries)]);
        foreach (CheckedImage image in images)
        {
            yield return new Job(0, (scanner, list) => new ContainerChecks(image.Image, image.Paths, scanner, list).Run());
            if (image.Image.Card is { } card)
            {
                yield return new Job(0, (_, list) => new SignatureChecks(keys, list).CheckCard(image.Paths.Top, card));
            }

            foreach (CheckedEntry entry in image.Entries)
            {
                yield return new Job(entry.Content.Length, (scanner, list) => entryChecks.Run(entry, scanner, list));
                if (entry.Nca is not { } nca)
                {
                    continue;
                }

                foreach (NcaSection section in nca.Sections)
                {
                    yield return new Job(
                        SectionVerifier.Cost(section),
                        (scanner, list) => new SectionVerifier(entry.PathOf(section), section, names, scanner, list).Run(),
                        entry.Path,
                        section.Header.IsPatch);
                }

                yield return new Job(0, (_, list) => new SignatureChecks(keys, list).CheckNca(entry.Path, nca));
            }
        }
    }

    private sealed record Job(long Cost, Action<Scanner, CheckList> Run, string? NcaPath = null, bool IsPatch = false)
    {
        public CheckList Results { get; } = new();
    }
}

using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Keys;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Storage;
using XciMount.Titles;

namespace XciMount.Tree;

/// <summary>All that is read at start-up: the images, their titles and their problems.</summary>
internal sealed record OpenedImages(ImageSet Images, IReadOnlyList<Title> Titles, IReadOnlyList<Problem> Problems)
{
    public static OpenedImages Open(ImageOptions options)
    {
        bool isRaw = options.View == View.Raw;
        KeyRing keys = new(options.KeysPath, isRaw ? null : options.TitleKeysPath);
        ImageSet images = new(new NcaContext(keys, new SectorCache(options.CacheSize, options.AdviseLargePages), options.Verify));
        try
        {
            images.Open(options.Path, options.With, NameRules.For(options.NameStyle), !isRaw, ViewLayout.ReservedNames(options.View));
            if (!options.KeysAreOptional && images.FindKeyFault() is { } fault)
            {
                throw fault;
            }

            ProblemList problems = new();
            images.ReadTickets(problems);
            IReadOnlyList<Release> releases = ReleaseFinder.Find(images, problems);
            PatchPairing.Pair(images, releases);
            StartupChecks.Run(images, problems);
            return new OpenedImages(images, TitleCatalog.Build(releases, problems), problems.Merge());
        }
        catch
        {
            images.Dispose();
            throw;
        }
    }

    public ImageReport Describe() => ImageDescriber.Describe(Images.Main, Titles, Problems);
}

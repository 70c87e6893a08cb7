using XciMount.Faults;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Jobs;
using XciMount.Names;
using XciMount.Sources;

namespace XciMount.Libraries;

/// <summary>A file or folder of a library that should be an image or hold some, and cannot be read.</summary>
internal sealed record UnreadableFile(string Path, ImageException Fault);

/// <summary>The images at any depth of one folder: from its index where that is current, or else read.</summary>
internal sealed record Shelf(
    string Folder, IReadOnlyList<LibraryImage> Images, IReadOnlyList<UnreadableFile> Unreadable)
{
    /// <exception cref="NotAnImageException">The folder cannot be read, or is past the limits of a library.</exception>
    public static Shelf Scan(string folder, ImageOptions options, OpenImages open)
    {
        FolderScan scan = new(folder, options.Skipped);
        LibraryIndex index = LibraryIndex.Load(options.IndexFolder, folder);
        FoundFile[] unknown = [.. scan.Found.Where(file => index.Find(file) is null)];
        int done = 0;
        Examined[] examined = InFlight.Select(unknown, file =>
        {
            Examined result = Examine(file, open);
            options.OnScan?.Invoke(Interlocked.Increment(ref done), unknown.Length);
            return result;
        });

        IEnumerable<IndexRecord> records = scan.Found.Select(index.Find).OfType<IndexRecord>();
        Examined[] known = [.. records.Select(record => Recall(record, open))];
        Examined[] all = [.. known.Concat(examined).OrderBy(result => result.File.Path, StringComparer.Ordinal)];

        // Unchecked bytes, and a look that left the NCAs closed, must not pass for the truth in a later run.
        bool isThorough = options.Verify && open.NeedsKeys;
        Examined[] trusted = isThorough ? all : known;
        index.Save([.. trusted.Where(result => result.IsLasting).Select(ToRecord)]);

        IReadOnlyList<LibraryImage> images = [.. all.Select(result => result.Image).OfType<LibraryImage>()];
        return new Shelf(folder, images, ListUnreadable(scan, all));
    }

    /// <summary>Whether a folder holds an image beside the parts of this dump. It stops at the first.</summary>
    public static bool HoldsMoreThan(SplitSet dump, string folder, ImageOptions options, OpenImages open)
    {
        try
        {
            return new FolderScan(folder, options.Skipped).Found
                .Where(file => file.Set.Parts[0] != dump.Parts[0])
                .Any(file => Examine(file, open).Image is { Summary.Container: not Container.Ticket });
        }
        catch (NotAnImageException)
        {
            // It could not be read as a library anyway.
            return false;
        }
    }

    private static IReadOnlyList<UnreadableFile> ListUnreadable(FolderScan scan, Examined[] examined)
    {
        IEnumerable<UnreadableFile> refused = scan.UnreadableFiles
            .Where(file => ImageNames.ClaimsToBeImage(file.Path))
            .Concat(scan.UnreadableFolders)
            .Select(file => new UnreadableFile(file.Path, file.Fault));
        IEnumerable<UnreadableFile> brokenSets = scan.BrokenSets
            .Where(set => ImageNames.MayBeSplitDump(set.Path))
            .Select(set => new UnreadableFile(set.Path, set.Fault));

        // One NCA that does not decrypt is no sign of a wrong key where others do.
        bool isKeyProved = examined.Any(result => result.Image?.Summary.HasEncryptedNca == true);
        ImageException Explain(ImageException fault) =>
            isKeyProved && fault.Cause == ImageEntry.WrongHeaderKey().Cause ? ImageEntry.UnopenedHeader() : fault;

        IEnumerable<UnreadableFile> faulty = examined
            .Where(result => result.Fault is not null)
            .Select(result => new UnreadableFile(result.File.Path, Explain(result.Fault!)));
        return [.. refused.Concat(brokenSets).Concat(faulty).OrderBy(file => file.Path, StringComparer.Ordinal)];
    }

    private static Examined Examine(FoundFile file, OpenImages open)
    {
        ImageFile? opened = null;
        try
        {
            opened = open.OpenFile(file);
            Image image = open.Read(opened, file);
            ImageSummary summary = Summariser.Summarise(image, open.NeedsKeys);
            LibraryImage found = LibraryImage.Of(file, image, summary, open);
            return new Examined(file, found, Fault: null, IsLasting: summary.Faults.Count == 0);
        }
        catch (ImageException fault)
        {
            bool isUnrecognised = opened is null || fault is NotAnImageException { IsForeign: true } or KeyException;
            bool isOfAnotherKind = isUnrecognised && !ImageNames.ClaimsToBeImage(file.Path);
            bool isLasting = opened is not null
                && fault is NotAnImageException { IsPassing: false } refusal
                && IsFinal(refusal, opened);
            return new Examined(file, Image: null, isOfAnotherKind ? null : fault, isLasting);
        }
    }

    // What looks like noise may be an NCA to another header key.
    private static bool IsFinal(NotAnImageException refusal, ImageFile file)
    {
        try
        {
            return !refusal.IsForeign || !ForeignFile.CouldBeNca(file);
        }
        catch (ImageException)
        {
            return false;
        }
    }

    private static Examined Recall(IndexRecord record, OpenImages open)
    {
        LibraryImage? image = record.Summary is { } summary ? new LibraryImage(record.File, summary, open) : null;
        return new Examined(record.File, image, record.Refusal, IsLasting: true);
    }

    private static IndexRecord ToRecord(Examined result) =>
        new(result.File, result.Image?.Summary, result.Fault as NotAnImageException);

    /// <summary>An image, a file that should be one and has a fault, or with neither a file of another kind.</summary>
    /// <param name="IsLasting">Whether the result holds while the file stays as it is, whatever the keys.</param>
    private sealed record Examined(FoundFile File, LibraryImage? Image, ImageException? Fault, bool IsLasting);
}

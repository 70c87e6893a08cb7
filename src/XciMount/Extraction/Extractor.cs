using XciMount.Jobs;
using XciMount.Tree;

namespace XciMount.Extraction;

/// <summary>Copies a tree, or parts of it, to disk. A file has its name only once it is whole and verified.</summary>
public static class Extractor
{
    /// <exception cref="ExtractException">A pattern matches nothing, or the destination cannot be made.</exception>
    /// <exception cref="OperationCanceledException">
    /// It was cancelled, and has removed what was half written.
    /// </exception>
    public static ExtractResult Extract(
        ImageTree tree, ExtractRequest request, WorkProgress progress, CancellationToken cancellation)
    {
        ExtractFaults faults = new();
        Selection selection = new(tree, faults);
        foreach (string pattern in request.Patterns.DefaultIfEmpty(""))
        {
            if (!selection.Add(pattern))
            {
                throw new ExtractException(
                    $"nothing in the image matches {pattern}", "See the paths with 'xcimount ls -R'.");
            }
        }

        Destination destination = new(request.Force);
        ExtractPlan plan = new(tree, destination, Destination.OpenTop(request.Destination), faults, cancellation);
        foreach ((string path, Node node) in request.OnlyFiles is { } only ? selection.Among(only) : selection.Roots)
        {
            cancellation.ThrowIfCancellationRequested();
            plan.Add(path, node);
        }

        plan.Files.Sort((left, right) => left.Extent.Position.CompareTo(right.Extent.Position));
        progress.TotalBytes = plan.Files.Sum(file => file.Extent.Size);
        bool hasSolidStream = tree.Library.Images.Any(image => image.Summary.MayBeSolid);
        FileCopier copier = new(plan.Files, hasSolidStream, destination, faults, progress, cancellation);
        Workers.Run(copier.Work);
        cancellation.ThrowIfCancellationRequested();
        foreach ((OutputFolder folder, long time) in plan.NewFolders)
        {
            DateTime modified = DateTime.UnixEpoch.AddSeconds(time);
            faults.Guard(folder.TreePath, () => Directory.SetLastWriteTimeUtc(folder.DiskPath, modified));
        }

        return copier.Result;
    }
}

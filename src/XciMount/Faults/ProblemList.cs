namespace XciMount.Faults;

/// <summary>Collects faults and merges those that read alike.</summary>
internal sealed class ProblemList
{
    private readonly List<(ImageException Fault, string Path)> _faults = [];
    private readonly Lock _lock = new();

    /// <param name="path">Empty for a fault of the whole image.</param>
    public void Add(string path, ImageException fault)
    {
        lock (_lock)
        {
            _faults.Add((fault, path));
        }
    }

    public IReadOnlyList<Problem> Merge()
    {
        lock (_lock)
        {
            return [.. _faults
                .GroupBy(found => (found.Fault.Kind, found.Fault.Cause, found.Fault.Remedy), found => found.Path)
                .Select(like => new Problem(like.Key.Kind, like.Key.Cause, like.Key.Remedy, SortedPaths(like)))];
        }
    }

    private static IReadOnlyList<string> SortedPaths(IEnumerable<string> paths) =>
        [.. paths.Where(path => path.Length > 0).Distinct().Order(StringComparer.Ordinal)];
}

using XciMount.Faults;
using XciMount.Reports;

namespace XciMount.Comparison;

/// <param name="Changes">By path.</param>
/// <param name="Unreadable">What could not be compared, and is in no change.</param>
/// <param name="Skipped">The folders of the games that lack the older version.</param>
public sealed record DiffResult(
    IReadOnlyList<FileChange> Changes, IReadOnlyList<Problem> Unreadable, IReadOnlyList<string> Skipped);

using XciMount.Faults;

namespace XciMount.Extraction;

/// <param name="Unreadable">The parts of the image that could not be read.</param>
/// <param name="Unwritten">What could not be written, or is in the way.</param>
/// <param name="Warnings">What was left out without loss.</param>
/// <param name="DiskIsFull">If so, the remaining files were not tried.</param>
public sealed record ExtractResult(
    long FilesWritten,
    long BytesWritten,
    long FilesSkipped,
    IReadOnlyList<Problem> Unreadable,
    IReadOnlyList<Problem> Unwritten,
    IReadOnlyList<Problem> Warnings,
    bool DiskIsFull);

/// <summary>A fault of the destination or of what was asked for, not of the image.</summary>
public sealed class ExtractException(string cause, string remedy) : ImageException(cause, remedy)
{
    public override FaultKind Kind => FaultKind.Output;
}

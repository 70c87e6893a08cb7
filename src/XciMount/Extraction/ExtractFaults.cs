using XciMount.Faults;

namespace XciMount.Extraction;

/// <summary>What went wrong during an extraction, which carries on past all but a full disk.</summary>
internal sealed class ExtractFaults
{
    private volatile bool _isDiskFull;

    public ProblemList Unreadable { get; } = new();

    public ProblemList Unwritten { get; } = new();

    public ProblemList Warnings { get; } = new();

    public bool IsDiskFull => _isDiskFull;

    public static bool IsExpected(Exception error) => error is ImageException || FileErrors.IsFromFileSystem(error);

    public void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (IsExpected(error))
        {
            Record(path, error);
        }
    }

    public void Record(string path, Exception error)
    {
        if (FileErrors.IsDiskFull(error))
        {
            _isDiskFull = true;
        }

        ImageException fault = error as ImageException ?? Destination.CannotWrite(error);
        (fault is ExtractException ? Unwritten : Unreadable).Add(path, fault);
    }
}

using XciMount.Faults;

namespace XciMount.Extraction;

/// <summary>What went wrong during an extraction, which carries on past all but a full disk.</summary>
internal sealed class ExtractFaults
{
    private static readonly ExtractException s_leftOut = new(
        "not extracted: the card leaves this out of the base, since its update replaces or removes it",
        "The updated title is complete without it.");

    private readonly HashSet<string> _named = [];
    private volatile bool _isDiskFull;

    public ProblemList Unreadable { get; } = new();

    public ProblemList Unwritten { get; } = new();

    public ProblemList Warnings { get; } = new();

    public bool IsDiskFull => _isDiskFull;

    public static bool IsExpected(Exception error) => error is ImageException || FileErrors.IsFromFileSystem(error);

    /// <summary>
    /// Notes that the user has named this very path, so that it is a failure if the card leaves it out.
    /// </summary>
    public void Require(string path) => _named.Add(path);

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

        if (error is SparseHoleException { IsNeededByUpdate: false } && !_named.Contains(path))
        {
            Warnings.Add(path, s_leftOut);
            return;
        }

        ImageException fault = error as ImageException ?? Destination.CannotWrite(error);
        (fault is ExtractException ? Unwritten : Unreadable).Add(path, fault);
    }
}

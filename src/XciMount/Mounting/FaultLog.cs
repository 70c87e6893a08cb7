using XciMount.Faults;
using XciMount.Tree;

namespace XciMount.Mounting;

/// <summary>
/// Tells of each node's fault once, with its path: programs retry a failed read, and the kernel does too. A fault of
/// the drive or the machine is forgotten after a while, so that the next outage is told of as well.
/// </summary>
public sealed class FaultLog(ImageTree tree, Action<string> write, TimeProvider? clock = null)
{
    // These bound the memory and the log that a wholly rotten image, or a long outage, can take.
    internal const int MostLasting = 10_000;
    internal const int MostPassing = 100;

    internal static readonly TimeSpan PassingMemory = TimeSpan.FromMinutes(1);

    private readonly TimeProvider _clock = clock ?? TimeProvider.System;
    private readonly Lock _lock = new();
    private readonly HashSet<ulong> _lasting = [];
    private readonly HashSet<ulong> _passing = [];
    private long _firstPassingAt;

    /// <summary>Never throws, so that a native callback can call it.</summary>
    public void Report(ulong node, Exception error)
    {
        try
        {
            bool isPassing = error is ImageException { IsPassing: true } or OutOfMemoryException;
            if (!TryNote(node, isPassing, out bool isLast))
            {
                return;
            }

            write($"{tree.PathOf(node)}: {Describe(error)}");
            if (isLast)
            {
                write(isPassing
                    ? $"{MostPassing} paths have failed within a minute, and no more are logged until it is over."
                    : $"{MostLasting:N0} paths have failed, and no more are logged. "
                        + "Run 'xcimount verify' to list them all.");
            }
        }
        catch (Exception)
        {
            // There is nowhere left to report to, and the request must still be answered.
        }
    }

    private static string Describe(Exception error) => error switch
    {
        ImageException => error.Message,
        OutOfMemoryException => "out of memory. Give the mount more, or lower --cache-size.",
        _ => $"internal error: {error.GetType().Name}: {error.Message}",
    };

    private bool TryNote(ulong node, bool isPassing, out bool isLast)
    {
        lock (_lock)
        {
            if (isPassing && (_passing.Count == 0 || _clock.GetElapsedTime(_firstPassingAt) >= PassingMemory))
            {
                _passing.Clear();
                _firstPassingAt = _clock.GetTimestamp();
            }

            (HashSet<ulong> told, int most) = isPassing ? (_passing, MostPassing) : (_lasting, MostLasting);
            bool isNew = told.Count < most && told.Add(node);
            isLast = told.Count == most;
            return isNew;
        }
    }
}

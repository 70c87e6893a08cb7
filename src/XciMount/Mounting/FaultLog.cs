using System.Collections.Concurrent;
using XciMount.Faults;
using XciMount.Tree;

namespace XciMount.Mounting;

/// <summary>Tells of each node's fault once, with its path: programs retry a failed read, and the kernel does too.</summary>
public sealed class FaultLog(ImageTree tree, Action<string> write)
{
    // Bounds the memory and the log that a wholly rotten image can take.
    private const int MostNodes = 10_000;

    private readonly ConcurrentDictionary<ulong, bool> _told = [];
    private int _count;

    /// <summary>Never throws, so that a native callback can call it.</summary>
    public void Report(ulong node, Exception error)
    {
        if (_count >= MostNodes || !_told.TryAdd(node, true))
        {
            return;
        }

        try
        {
            string message = error is ImageException ? error.Message : $"internal error: {error.GetType().Name}: {error.Message}";
            write($"{tree.PathOf(node)}: {message}");
            if (Interlocked.Increment(ref _count) == MostNodes)
            {
                write($"{MostNodes:N0} paths have failed, and no more are logged. Run 'xcimount verify' to list them all.");
            }
        }
        catch (Exception)
        {
            // There is nowhere left to report to, and the request must still be answered.
        }
    }
}

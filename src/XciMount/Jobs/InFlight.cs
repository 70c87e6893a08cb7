using System.Runtime.ExceptionServices;

namespace XciMount.Jobs;

/// <summary>Runs work that mostly waits for a drive. A share answers many requests in the time of one.</summary>
internal static class InFlight
{
    // Fewer than the handles that a run may keep open under a limit of 128.
    private const int MostThreads = 16;

    /// <summary>The results in the order of the items. Throws what the earliest failing item threw.</summary>
    public static TResult[] Select<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> work)
    {
        TResult[] results = new TResult[items.Count];
        ExceptionDispatchInfo?[] failures = new ExceptionDispatchInfo?[items.Count];
        int taken = 0;
        void TakeAll()
        {
            while (Interlocked.Increment(ref taken) - 1 is var index && index < items.Count)
            {
                try
                {
                    results[index] = work(items[index]);
                }
                catch (Exception error)
                {
                    failures[index] = ExceptionDispatchInfo.Capture(error);
                    Volatile.Write(ref taken, items.Count);
                }
            }
        }

        int helperCount = Math.Clamp(items.Count, 1, MostThreads) - 1;
        Thread[] helpers = new Thread[helperCount];
        for (int index = 0; index < helperCount; index++)
        {
            helpers[index] = new Thread(TakeAll) { IsBackground = true };
            helpers[index].Start();
        }

        TakeAll();
        Array.ForEach(helpers, helper => helper.Join());
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;
    }
}

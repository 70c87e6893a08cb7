using System.Runtime.ExceptionServices;

namespace XciMount.Jobs;

internal static class Workers
{
    // More threads than this only make a disk seek.
    private const int MostThreads = 8;

    /// <summary>Runs the same loop on a thread for each core, and throws what the first failing one threw.</summary>
    public static void Run(Action loop)
    {
        ExceptionDispatchInfo? failure = null;
        int count = Math.Min(Environment.ProcessorCount, MostThreads);
        Thread[] threads = [.. Enumerable.Range(0, count).Select(_ => new Thread(() =>
        {
            try
            {
                loop();
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
            }
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        failure?.Throw();
    }
}

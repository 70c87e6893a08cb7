namespace XciMount.Cli.Output;

/// <summary>
/// Lines for standard output from a job that is still running. While a progress bar is drawn they wait for it to step
/// aside.
/// </summary>
internal static class ResultLines
{
    private static readonly Lock s_lock = new();
    private static List<string>? s_waiting;

    public static bool AreWaiting => s_waiting is { Count: > 0 };

    public static void Write(string line)
    {
        lock (s_lock)
        {
            if (s_waiting is not null)
            {
                s_waiting.Add(line);
                return;
            }

            StandardStreams.Output.WriteLine(line);
            StandardStreams.Flush();
        }
    }

    /// <summary>Holds lines back during the action, and then writes them.</summary>
    public static void HoldDuring(Action draw)
    {
        lock (s_lock)
        {
            s_waiting = [];
        }

        try
        {
            draw();
        }
        finally
        {
            lock (s_lock)
            {
                List<string> held = s_waiting;
                s_waiting = null;
                held.ForEach(Write);
            }
        }
    }
}

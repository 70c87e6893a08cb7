using System.Diagnostics;
using XciMount.Faults;

namespace XciMount.Cli.Output;

/// <summary>Counts a library's new files as they are read, on a terminal only, and leaves no trace of it.</summary>
internal sealed class ScanDisplay
{
    private static readonly TimeSpan s_interval = TimeSpan.FromMilliseconds(200);

    private readonly Stopwatch _sinceShown = Stopwatch.StartNew();
    private int _done;
    private int _width;

    /// <summary>What to tell of each file, or null where nothing would be shown.</summary>
    public static Action<int, int>? Listener()
    {
        if (ProgressDisplay.Watcher is { } watcher)
        {
            return (done, total) => watcher.Show((double)done / total, Describe(done, total));
        }

        bool isShown = !Messages.IsQuiet && Terminal.IsCapable(Console.IsErrorRedirected);
        return isShown ? new ScanDisplay().Show : null;
    }

    private static string Describe(int done, int total) => $"scanning: {done:N0} of {total:N0} files";

    private void Show(int done, int total)
    {
        lock (_sinceShown)
        {
            // Threads overtake each other, so the calls are counted here.
            if (++_done == total)
            {
                _done = 0;
                if (_width > 0)
                {
                    Rewrite("");
                }
            }
            else if (_sinceShown.Elapsed >= s_interval)
            {
                Rewrite(Describe(done, total));
            }
        }
    }

    private void Rewrite(string line)
    {
        try
        {
            StandardStreams.Error.Write($"\r{line.PadRight(_width)}\r");
            _width = line.Length;
            _sinceShown.Restart();
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // The terminal has gone, and the scan goes on.
        }
    }
}

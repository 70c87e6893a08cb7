using System.Collections.Concurrent;

namespace XciMount.Mounting;

/// <summary>
/// Writes lines on a thread of its own. A console in which text is selected, or a pipe that nobody reads, blocks its
/// writer, and that must not be a thread that answers requests.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design", "CA1001", Justification = "A blocked writer outlives the mount.")]
public sealed class DetachedLog
{
    internal const int MostLines = 1000;

    private readonly BlockingCollection<string> _lines = new(MostLines);
    private readonly Action<string> _write;
    private readonly Thread _writer;
    private int _dropped;

    public DetachedLog(Action<string> write)
    {
        _write = write;
        _writer = new Thread(WriteAll) { IsBackground = true, Name = "log" };
        _writer.Start();
    }

    /// <summary>Never waits. A line that finds no room is only counted.</summary>
    public void Add(string line)
    {
        if (!_lines.TryAdd(line))
        {
            Interlocked.Increment(ref _dropped);
        }
    }

    /// <summary>Waits for the lines to be written, and takes no more. False if the writer is still blocked.</summary>
    public bool Finish(TimeSpan patience)
    {
        _lines.CompleteAdding();
        return _writer.Join(patience);
    }

    private void WriteAll()
    {
        while (!_lines.IsCompleted)
        {
            try
            {
                WriteNext();
            }
            catch (OutOfMemoryException)
            {
                Interlocked.Increment(ref _dropped);
            }
        }
    }

    private void WriteNext()
    {
        if (_lines.TryTake(out string? line, Timeout.Infinite))
        {
            _write(line);
        }

        if (_lines.Count == 0 && Interlocked.Exchange(ref _dropped, 0) is > 0 and int dropped)
        {
            _write($"{dropped:N0} more faults came faster than the log took them. "
                + "Run 'xcimount verify' to list them all.");
        }
    }
}

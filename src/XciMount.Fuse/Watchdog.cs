using System.Diagnostics;

namespace XciMount.Fuse;

/// <summary>
/// Sees to it that a thread listens while the others are held up, and that their callers can be killed.
/// </summary>
/// <param name="isUnattended">Whether nobody has listened since it was last asked.</param>
/// <param name="callListener">Sets another thread to work.</param>
internal sealed class Watchdog(Worker[] workers, Func<bool> isUnattended, Action callListener) : IDisposable
{
    public const int WatchMilliseconds = 4;

    private const int CallerMilliseconds = 200;

    private readonly AutoResetEvent _alarm = new(false);
    private Thread? _thread;
    private volatile bool _isListenerAsleep;
    private volatile bool _isStopping;

    public void Start()
    {
        Thread thread = new(Watch) { IsBackground = true, Name = "fuse watchdog" };
        thread.Start();
        _thread = thread;
    }

    /// <summary>An idle mount costs nothing: the watchdog sleeps for as long as the listener does.</summary>
    public void NoteListenerAsleep() => _isListenerAsleep = true;

    public void NoteListenerAwake()
    {
        _isListenerAsleep = false;
        _alarm.Set();
    }

    public void Stop()
    {
        _isStopping = true;
        _alarm.Set();
        _thread?.Join();
    }

    public void Dispose() => _alarm.Dispose();

    private void Watch()
    {
        long lastLookAtCallers = Stopwatch.GetTimestamp();
        while (!_isStopping)
        {
            try
            {
                if (!_alarm.WaitOne(MillisecondsToRest()) && isUnattended())
                {
                    callListener();
                }

                if (Stopwatch.GetElapsedTime(lastLookAtCallers).TotalMilliseconds >= CallerMilliseconds)
                {
                    lastLookAtCallers = Stopwatch.GetTimestamp();
                    Array.ForEach(workers, static worker => worker.ReleaseEndingCaller());
                }
            }
            catch (OutOfMemoryException)
            {
                // Each attempt costs a full collection, which stops the threads whose requests would free memory.
                Thread.Sleep(CallerMilliseconds);
            }
        }
    }

    private int MillisecondsToRest()
    {
        if (!_isListenerAsleep)
        {
            return WatchMilliseconds;
        }

        return Array.Exists(workers, static worker => worker.HasRequest) ? CallerMilliseconds : Timeout.Infinite;
    }
}

using System.Diagnostics;
using XciMount.Storage;

namespace XciMount.Sources.Scheduling;

/// <summary>
/// Carries out a <see cref="ReadPlanner"/>'s plan for one drive, on a thread that lives while there is work. It only
/// fills the system's cache. Each reader still reads its own bytes, so a fetch that fails or is wrong costs nothing but
/// time.
/// </summary>
internal sealed class DriveQueue
{
    private const long LongestLead = 32 << 20;

    // The system's cache counts against a container's limit too.
    private const int LeadsInLimit = 8;

    // Enough to cover a network's round trip, and few enough that a reader who jumps is soon served.
    private const int FetchesInFlight = 4;

    private const int IdleMilliseconds = 2000;

    // Readers do not wait behind a fetch that has hung for this long: their own bytes may be at hand.
    private const int StallMilliseconds = 500;

    // Bytes from memory come sooner and faster than this.
    private const double SlowLatencyMicroseconds = 150;
    private const double SlowBytesPerMicrosecond = 1000;

    private readonly ReadPlanner _planner = new(Math.Min(LongestLead, MemoryBudget.Limit / LeadsInLimit));
    private readonly object _gate = new();
    private Activity _activity;
    private long _busySince;
    private bool _isClosed;

    private enum Activity
    {
        NoThread,
        Idle,
        Busy,
    }

    private bool IsFetching => _activity == Activity.Busy && Environment.TickCount64 - _busySince <= StallMilliseconds;

    public void Read(IFetchSource source, long offset, Span<byte> destination)
    {
        ReadRun run = AwaitTurn(source, offset, destination.Length);
        long start = Stopwatch.GetTimestamp();
        source.Read(offset, destination);
        if (run is { IsEarning: true, IsCold: false } && IsSlow(start, destination.Length))
        {
            lock (_gate)
            {
                run.NoteSlowRead();
                Wake();
            }
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.PulseAll(_gate);
        }
    }

    private static bool IsSlow(long start, int length) =>
        Stopwatch.GetElapsedTime(start).TotalMicroseconds > SlowLatencyMicroseconds + length / SlowBytesPerMicrosecond;

    private ReadRun AwaitTurn(IFetchSource source, long offset, int length)
    {
        lock (_gate)
        {
            ReadRun run = _planner.Note(source, offset, length);
            if (run.Room > 0)
            {
                Wake();
            }

            while (IsFetching && run.WillRequest(offset + length))
            {
                Monitor.Wait(_gate, StallMilliseconds);
            }

            run.Bypass(offset + length);
            return run;
        }
    }

    private void Wake()
    {
        if (_activity == Activity.Busy || _isClosed || !_planner.HasWork)
        {
            return;
        }

        if (_activity == Activity.Idle || TryStartThread())
        {
            (_activity, _busySince) = (Activity.Busy, Environment.TickCount64);
            Monitor.PulseAll(_gate);
        }
    }

    private bool TryStartThread()
    {
        try
        {
            new Thread(Work) { IsBackground = true, Name = "fetch" }.Start();
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    private void Work()
    {
        try
        {
            Queue<(PlannedFetch Fetch, Action AwaitArrival)> inFlight = new(FetchesInFlight);
            do
            {
                Fill(inFlight);
                while (inFlight.TryDequeue(out (PlannedFetch Fetch, Action AwaitArrival) oldest))
                {
                    Finish(oldest.Fetch, oldest.AwaitArrival);
                    Fill(inFlight);
                }
            }
            while (AwaitWork());
        }
        catch (OutOfMemoryException)
        {
            lock (_gate)
            {
                _activity = Activity.NoThread;
                Monitor.PulseAll(_gate);
            }
        }
    }

    private void Fill(Queue<(PlannedFetch, Action)> inFlight)
    {
        while (inFlight.Count < FetchesInFlight && TakeNext() is { } fetch)
        {
            Action? awaitArrival = fetch.Run.Source.BeginFetch(fetch.Offset, fetch.Length);
            lock (_gate)
            {
                if (awaitArrival is null)
                {
                    fetch.Run.Stop();
                }
                else
                {
                    inFlight.Enqueue((fetch, awaitArrival));
                }

                Monitor.PulseAll(_gate);
            }
        }
    }

    private PlannedFetch? TakeNext()
    {
        lock (_gate)
        {
            _busySince = Environment.TickCount64;
            return _isClosed ? null : _planner.Next();
        }
    }

    private void Finish(PlannedFetch fetch, Action awaitArrival)
    {
        long start = Stopwatch.GetTimestamp();
        awaitArrival();
        bool wasSlow = IsSlow(start, fetch.Length);
        lock (_gate)
        {
            fetch.Run.NoteFetch(fetch.Length, wasSlow);
        }
    }

    private bool AwaitWork()
    {
        lock (_gate)
        {
            if (!_isClosed && _planner.HasWork)
            {
                return true;
            }

            _activity = Activity.Idle;
            Monitor.PulseAll(_gate);
            if (!_isClosed)
            {
                Monitor.Wait(_gate, IdleMilliseconds);
            }

            _activity = _activity == Activity.Busy ? Activity.Busy : Activity.NoThread;
            return _activity == Activity.Busy;
        }
    }
}

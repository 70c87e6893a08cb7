using System.Diagnostics;

namespace XciMount.Fuse;

/// <summary>
/// Threads that are started when first needed and rest in between. The one that rested last is woken first, as its
/// buffers are still in the processor's cache.
/// </summary>
/// <param name="work">What a thread does each time that it is woken. It may run out of memory.</param>
internal sealed class WorkerPool(int mostThreads, Action work)
{
    // A thread that finds no memory as it starts can hang the one that started it.
    private const int RoomForAThread = 8 << 20;

    private readonly Lock _lock = new();
    private readonly List<Thread> _threads = new(mostThreads);
    private readonly Stack<AutoResetEvent> _resting = new(mostThreads);
    private int _awake;
    private bool _isStopping;

    /// <summary>Starts threads before they are needed. Returns how many there are.</summary>
    public int StartResting(int count)
    {
        lock (_lock)
        {
            bool canStart = true;
            while (canStart && _threads.Count < Math.Min(count, mostThreads))
            {
                canStart = TryStartThread();
            }

            return _threads.Count;
        }
    }

    /// <summary>
    /// Sets one more thread to work, unless this many are at it already. Never throws once a thread exists.
    /// </summary>
    public void Wake(int unlessAwake)
    {
        if (Volatile.Read(ref _awake) >= Math.Min(unlessAwake, mostThreads))
        {
            return;
        }

        lock (_lock)
        {
            if (!_isStopping && _awake < Math.Min(unlessAwake, mostThreads) && (_resting.Count > 0 || TryStartThread()))
            {
                _resting.Pop().Set();
                _awake++;
            }
        }
    }

    /// <summary>Waits for the threads to finish their work. False if one did not in time.</summary>
    public bool Stop(TimeSpan patience)
    {
        lock (_lock)
        {
            _isStopping = true;
            while (_resting.TryPop(out AutoResetEvent? alarm))
            {
                alarm.Set();
            }
        }

        long start = Stopwatch.GetTimestamp();
        int MillisecondsLeft() => Math.Max((int)(patience - Stopwatch.GetElapsedTime(start)).TotalMilliseconds, 0);
        return _threads.All(thread => thread.Join(MillisecondsLeft()));
    }

    private bool TryStartThread()
    {
        try
        {
            long freeBytes =
                GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(forceFullCollection: false);
            if (_threads.Count > 0 && freeBytes < RoomForAThread)
            {
                return false;
            }

            AutoResetEvent alarm = new(false);
            Thread thread = new(() => Run(alarm)) { IsBackground = true, Name = "fuse" };
            thread.Start();
            _threads.Add(thread);
            _resting.Push(alarm);
            return true;
        }
        catch (OutOfMemoryException) when (_threads.Count > 0)
        {
            // The system allows no more threads. Those that exist carry on.
            return false;
        }
    }

    private void Run(AutoResetEvent alarm)
    {
        using (alarm)
        {
            while (alarm.WaitOne() && !Volatile.Read(ref _isStopping))
            {
                TryWork();
                lock (_lock)
                {
                    if (_isStopping)
                    {
                        return;
                    }

                    _awake--;
                    _resting.Push(alarm);
                }
            }
        }
    }

    private void TryWork()
    {
        try
        {
            work();
        }
        catch (OutOfMemoryException)
        {
            // It rests, and is woken again if the work is left undone.
        }
    }
}

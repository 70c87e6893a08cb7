using System.Diagnostics;

namespace XciMount.Fuse;

/// <summary>
/// Threads that are started when first needed and rest in between. The one that rested last is woken first, as its buffers
/// are still in the processor's cache.
/// </summary>
/// <param name="work">What a thread does each time that it is woken.</param>
internal sealed class WorkerPool(int mostThreads, Action work)
{
    private readonly Lock _lock = new();
    private readonly List<Thread> _threads = [];
    private readonly Stack<AutoResetEvent> _resting = [];
    private int _awake;
    private bool _isStopping;

    /// <summary>Sets one more thread to work, unless this many are at it already.</summary>
    public void Wake(int unlessAwake)
    {
        if (Volatile.Read(ref _awake) >= unlessAwake)
        {
            return;
        }

        lock (_lock)
        {
            if (_isStopping || _awake >= Math.Min(unlessAwake, mostThreads))
            {
                return;
            }

            if (_resting.TryPop(out AutoResetEvent? alarm))
            {
                alarm.Set();
            }
            else if (!TryStartThread())
            {
                return;
            }

            _awake++;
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
        return _threads.All(thread => thread.Join(Math.Max((int)(patience - Stopwatch.GetElapsedTime(start)).TotalMilliseconds, 0)));
    }

    private bool TryStartThread()
    {
        try
        {
            Thread thread = new(Run) { IsBackground = true, Name = "fuse" };
            thread.Start();
            _threads.Add(thread);
            return true;
        }
        catch (OutOfMemoryException) when (_threads.Count > 0)
        {
            // The system allows no more threads. Those that exist carry on.
            return false;
        }
    }

    private void Run()
    {
        using AutoResetEvent alarm = new(false);
        while (!Volatile.Read(ref _isStopping))
        {
            work();
            lock (_lock)
            {
                if (_isStopping)
                {
                    return;
                }

                _awake--;
                _resting.Push(alarm);
            }

            alarm.WaitOne();
        }
    }
}

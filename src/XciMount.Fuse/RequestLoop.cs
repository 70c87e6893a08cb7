using System.Diagnostics;
using System.Runtime.InteropServices;
using XciMount.Fuse.Native;
using XciMount.Mounting;

namespace XciMount.Fuse;

/// <summary>
/// Takes requests from the kernel. Waking a thread costs more than answering a small request, so only one thread
/// listens at a time, polls for a moment before it sleeps, and answers what it received itself. Another takes over the
/// listening when more requests wait, when a request means long work, or when the watchdog sees that all are held up.
/// </summary>
internal sealed unsafe class RequestLoop : IDisposable
{
    // Some threads stay free while the kernel's whole read-ahead waits for a stalled drive.
    private const int WantedBackgroundRequests = 64;
    private const int WantedThreads = WantedBackgroundRequests + 8;
    private const int ThreadsForAPush = 2;

    // Those that the watchdog adds now and then, which then stay in turn with the others.
    private const int SpareThreads = 2;

    // A program that shares our core needs the first yield. After that, each only delays the answer to another core.
    private const int PollsPerYield = 8;
    private const int LooksSkippedAfterAMiss = 7;
    private const int LongestStartMilliseconds = 5000;

    private static readonly int s_mostThreads = MountMemory.FitThreads(WantedThreads, Worker.BufferSize);
    private static readonly int s_threadsForSpeed = Math.Clamp(Environment.ProcessorCount, 2, 16);

    // A program that reads on sends its next request within this time. With one core, polling would only keep it from
    // running.
    private static readonly TimeSpan s_pollTime = TimeSpan.FromMicroseconds(Environment.ProcessorCount > 1 ? 100 : 0);
    private static readonly TimeSpan s_longestHandOver = TimeSpan.FromMicroseconds(500);
    private static readonly TimeSpan s_longestStop = TimeSpan.FromSeconds(2);

    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ReplyBuffers _largeReplies;
    private readonly Worker[] _workers;
    private readonly WorkerPool _threads;
    private readonly Watchdog _watchdog;
    private int _workersInUse;
    private int _looksToSkip;
    private int _device = -1;
    private int _stopEvent = -1;
    private bool _hasListener;
    private bool _isPushing;
    private bool _refusesPushes;
    private volatile bool _hasReceived;
    private volatile bool _isStopping;

    public RequestLoop(bool singleThreaded)
    {
        int threadCount = singleThreaded ? 1 : s_mostThreads;
        _largeReplies = new ReplyBuffers(Math.Min(threadCount, s_threadsForSpeed + SpareThreads), Worker.BufferSize);
        _workers = [.. Enumerable.Range(0, threadCount).Select(number => new Worker(_largeReplies, number))];
        _threads = new WorkerPool(_workers.Length, Work);
        _watchdog = new Watchdog(_workers, IsUnattended, () => _threads.Wake(unlessAwake: s_mostThreads));
    }

    /// <summary>How many requests the kernel may have under way for its read-ahead.</summary>
    public static int MostBackgroundRequests => s_mostThreads * WantedBackgroundRequests / WantedThreads;

    public Task Ended => _ended.Task;

    public nint Session { get; private set; }

    /// <summary>Whether a second thread exists, which can answer a read that a push waits for.</summary>
    public bool CanPush { get; private set; }

    /// <summary>Answers the kernel's first request, which sets up the connection, and starts to listen.</summary>
    /// <exception cref="MountException">The kernel and libfuse did not agree.</exception>
    public void Start(nint session)
    {
        Session = session;
        _device = LibFuse.SessionDescriptor(session);
        _stopEvent = LibC.NewEvent(0, LibC.CloseOnExec);
        _ = LibC.Control(_device, LibC.SetStatusFlags, LibC.NonBlocking);

        // A buffer of its own: this request can change the size that libfuse gives to buffers.
        FuseBuffer buffer = default;
        bool hasRequest = _stopEvent >= 0 && IsRequestWaiting(LongestStartMilliseconds) && Listen(&buffer, out _);
        bool isSetUp = hasRequest && Handshake.Answer(session, &buffer);
        NativeMemory.Free(buffer.Memory);
        if (!isSetUp)
        {
            throw new MountException(
                "the connection to the kernel could not be set up", "Run the mount with -d to see why.");
        }

        // The runtime can hang in the start of a thread when memory is out. Where it is short, all are started now.
        bool isMemoryShort = s_mostThreads < WantedThreads;
        CanPush = _threads.StartResting(isMemoryShort ? s_mostThreads : ThreadsForAPush) >= ThreadsForAPush;
        _threads.Wake(unlessAwake: 1);
        _watchdog.Start();
    }

    /// <summary>
    /// Lets another thread listen, if there is a core for it, while the caller works on a long request.
    /// </summary>
    public void CallForHelp()
    {
        if (!Volatile.Read(ref _hasListener))
        {
            _threads.Wake(unlessAwake: s_threadsForSpeed);
        }
    }

    public bool IsRequestWaiting(int timeoutMilliseconds = 0)
    {
        PollDescriptor device = new(_device);
        return LibC.Poll(&device, 1, timeoutMilliseconds) > 0;
    }

    /// <summary>Has other threads take the requests that wait. False if they did not at once.</summary>
    public bool HandOverWaitingRequests()
    {
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < s_longestHandOver;)
        {
            CallForHelp();
            Thread.Yield();
            if (!IsRequestWaiting())
            {
                return true;
            }
        }

        return false;
    }

    public bool IsAnswering(ulong inode)
    {
        foreach (Worker worker in _workers.AsSpan(0, Volatile.Read(ref _workersInUse)))
        {
            if (worker.HasRequest && worker.Inode == inode)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>False once the mount is ending. <see cref="EndPush"/> must follow either way.</summary>
    public bool TryBeginPush()
    {
        Interlocked.Exchange(ref _isPushing, true);
        return !Volatile.Read(ref _refusesPushes);
    }

    public void EndPush() => Volatile.Write(ref _isPushing, false);

    /// <summary>Lets the requests under way finish. False if one did not in time, and was refused instead.</summary>
    public bool Stop()
    {
        // A push keeps the device open, and may wait for a read: the threads must answer until it is over.
        Interlocked.Exchange(ref _refusesPushes, true);
        while (!SpinWait.SpinUntil(() => !Volatile.Read(ref _isPushing), s_longestStop))
        {
            AbandonRequests();
        }

        BeginStop();
        _watchdog.Stop();
        bool haveLeft = _threads.Stop(s_longestStop);
        AbandonRequests();
        return haveLeft;
    }

    public void Dispose()
    {
        _ = LibC.Close(_stopEvent);
        _watchdog.Dispose();
        Array.ForEach(_workers, worker => worker.FreeBuffers());
        _largeReplies.Dispose();
    }

    private void AbandonRequests() => Array.ForEach(_workers, worker => worker.Abandon());

    private void BeginStop()
    {
        _isStopping = true;
        _ = LibC.SignalEvent(_stopEvent, 1);
    }

    // Returns when another thread is listening.
    private void Work()
    {
        Worker worker = Worker.Current ??= _workers[Interlocked.Increment(ref _workersInUse) - 1];
        while (!_isStopping && TryBecomeListener(worker))
        {
            bool hasRequest;
            bool wasWaiting;
            try
            {
                hasRequest = Listen(worker.Received, out wasWaiting);
            }
            finally
            {
                _hasReceived = true;
                Volatile.Write(ref _hasListener, false);
            }

            if (hasRequest)
            {
                if (wasWaiting && HasBacklog())
                {
                    CallForHelp();
                }

                LibFuse.SessionProcess(Session, worker.Received);
            }
        }
    }

    // Long requests come in streams, so a thread that has finished one stands by for the next before it rests.
    private bool TryBecomeListener(Worker worker)
    {
        long start = Stopwatch.GetTimestamp();
        TimeSpan patience = worker.HasWorkedLong ? s_pollTime : TimeSpan.Zero;
        worker.HasWorkedLong = false;
        while (Interlocked.Exchange(ref _hasListener, true))
        {
            if (Stopwatch.GetElapsedTime(start) >= patience)
            {
                return false;
            }

            Thread.Yield();
        }

        return true;
    }

    // A lone program that shares our core has always sent its next request already, and never a second.
    private bool HasBacklog()
    {
        if (--_looksToSkip >= 0)
        {
            return false;
        }

        bool hasBacklog = IsRequestWaiting();
        _looksToSkip = hasBacklog ? 0 : LooksSkippedAfterAMiss;
        return hasBacklog;
    }

    private bool IsUnattended()
    {
        bool hasReceived = _hasReceived;
        _hasReceived = false;
        return !hasReceived && !_isStopping && !Volatile.Read(ref _hasListener);
    }

    private bool Listen(FuseBuffer* buffer, out bool wasWaiting)
    {
        long start = Stopwatch.GetTimestamp();
        int polls = 0;
        for (wasWaiting = true; !_isStopping; wasWaiting = false)
        {
            int result = LibFuse.SessionReceive(Session, buffer);
            if (result > 0)
            {
                return true;
            }

            if (result is not (-Errno.TryAgain or -Errno.Interrupted))
            {
                End(-result);
            }
            else if (Stopwatch.GetElapsedTime(start) >= s_pollTime)
            {
                Sleep();
            }
            else if (polls++ % PollsPerYield == 0)
            {
                Thread.Yield();
            }
        }

        return false;
    }

    private void Sleep()
    {
        PollDescriptor* descriptors = stackalloc[] { new PollDescriptor(_device), new PollDescriptor(_stopEvent) };
        if (LibC.Poll(descriptors, 2, Watchdog.WatchMilliseconds) == 0)
        {
            _watchdog.NoteListenerAsleep();
            _ = LibC.Poll(descriptors, 2, Timeout.Infinite);
            _watchdog.NoteListenerAwake();
        }
    }

    private void End(int error)
    {
        BeginStop();
        _ = error is 0 or Errno.ConnectionAborted
            ? _ended.TrySetResult()
            : _ended.TrySetException(new MountException(
                $"/dev/fuse cannot be read: {Marshal.GetPInvokeErrorMessage(error)}", "Mount the image again."));
    }
}

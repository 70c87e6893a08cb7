using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using XciMount.Fuse.Native;
using XciMount.Mounting;

namespace XciMount.Fuse;

/// <summary>
/// Takes requests from the kernel. Waking a thread costs more than answering a small request, so only one thread listens at
/// a time, polls for a moment before it sleeps, and answers what it received itself. Another takes over the listening when
/// more requests wait, when a request means long work, or when a watchdog sees that all are held up.
/// </summary>
internal sealed unsafe class RequestLoop : IDisposable
{
    private const int WatchMilliseconds = 4;

    // Enough to leave some free while the kernel's whole read-ahead waits for a stalled drive.
    private const int MostThreads = FuseAdapter.MostBackgroundRequests + 8;

    private static readonly int s_threadsForSpeed = Math.Clamp(Environment.ProcessorCount, 2, 16);

    // A program that reads on sends its next request within this time. With one core, polling would only keep it from running.
    private static readonly TimeSpan s_pollTime = TimeSpan.FromMicroseconds(Environment.ProcessorCount > 1 ? 100 : 0);
    private static readonly TimeSpan s_longestStop = TimeSpan.FromSeconds(5);

    [ThreadStatic]
    private static FuseBuffer s_buffer;

    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly AutoResetEvent _watchdogAlarm = new(false);
    private readonly ConcurrentBag<nint> _bufferMemory = [];
    private readonly WorkerPool _workers;
    private Thread? _watchdog;
    private nint _session;
    private int _device = -1;
    private int _stopEvent = -1;
    private bool _hasListener;
    private volatile int _received;
    private volatile bool _isListenerAsleep;
    private volatile bool _isStopping;

    public RequestLoop(bool singleThreaded) => _workers = new WorkerPool(singleThreaded ? 1 : MostThreads, Work);

    public Task Ended => _ended.Task;

    /// <summary>Answers the kernel's first request, which sets up the connection, and starts to listen.</summary>
    /// <exception cref="MountException">The kernel and libfuse did not agree.</exception>
    public void Start(nint session)
    {
        _session = session;
        _device = LibFuse.SessionDescriptor(session);
        _stopEvent = LibC.NewEvent(0, LibC.CloseOnExec);
        _ = LibC.Control(_device, LibC.SetStatusFlags, LibC.NonBlocking);

        // A buffer of its own: this request can change the size that libfuse gives to buffers.
        FuseBuffer buffer = default;
        bool isSetUp = _stopEvent >= 0 && IsRequestWaiting((int)s_longestStop.TotalMilliseconds) && Listen(&buffer, out _);
        if (isSetUp)
        {
            LibFuse.SessionProcess(session, &buffer);
        }

        NativeMemory.Free(buffer.Memory);
        if (!isSetUp || LibFuse.SessionExited(session) != 0)
        {
            throw new MountException("the connection to the kernel could not be set up", "Run the mount with -d to see why.");
        }

        _workers.Wake(unlessAwake: 1);
        Thread watchdog = new(Watch) { IsBackground = true, Name = "fuse watchdog" };
        watchdog.Start();
        _watchdog = watchdog;
    }

    /// <summary>Lets another thread listen, if there is a core for it, while the caller works on a long request.</summary>
    public void CallForHelp()
    {
        if (!Volatile.Read(ref _hasListener))
        {
            _workers.Wake(unlessAwake: s_threadsForSpeed);
        }
    }

    /// <summary>Lets the requests under way finish. False if one did not in time.</summary>
    public bool Stop()
    {
        BeginStop();
        _watchdog?.Join();
        return _workers.Stop(s_longestStop);
    }

    public void Dispose()
    {
        _ = LibC.Close(_stopEvent);
        _watchdogAlarm.Dispose();
        while (_bufferMemory.TryTake(out nint memory))
        {
            NativeMemory.Free((void*)memory);
        }
    }

    private void BeginStop()
    {
        _isStopping = true;
        _ = LibC.SignalEvent(_stopEvent, 1);
        _watchdogAlarm.Set();
    }

    // Returns when another thread is listening.
    private void Work()
    {
        FuseBuffer buffer = s_buffer;
        while (!_isStopping && !Interlocked.Exchange(ref _hasListener, true))
        {
            bool hasRequest = Listen(&buffer, out bool wasWaiting);
            _received++;
            Volatile.Write(ref _hasListener, false);
            if (hasRequest)
            {
                if (wasWaiting && IsRequestWaiting(0))
                {
                    CallForHelp();
                }

                LibFuse.SessionProcess(_session, &buffer);
            }
        }

        if (buffer.Memory != s_buffer.Memory)
        {
            s_buffer = buffer;
            _bufferMemory.Add((nint)buffer.Memory);
        }
    }

    private void Watch()
    {
        while (!_isStopping)
        {
            int received = _received;
            bool hasWaitedInFull = !_watchdogAlarm.WaitOne(_isListenerAsleep ? Timeout.Infinite : WatchMilliseconds);
            if (hasWaitedInFull && _received == received && !Volatile.Read(ref _hasListener))
            {
                _workers.Wake(unlessAwake: MostThreads);
            }
        }
    }

    private bool Listen(FuseBuffer* buffer, out bool wasWaiting)
    {
        long start = Stopwatch.GetTimestamp();
        for (wasWaiting = true; !_isStopping; wasWaiting = false)
        {
            int result = LibFuse.SessionReceive(_session, buffer);
            if (result > 0)
            {
                return true;
            }

            if (result is not (-Errno.TryAgain or -Errno.Interrupted))
            {
                End(-result);
            }
            else if (Stopwatch.GetElapsedTime(start) < s_pollTime)
            {
                Thread.Yield();
            }
            else
            {
                Sleep();
            }
        }

        return false;
    }

    // An idle mount costs nothing: the watchdog too sleeps until the listener wakes.
    private void Sleep()
    {
        PollDescriptor* descriptors = stackalloc[] { new PollDescriptor(_device), new PollDescriptor(_stopEvent) };
        if (LibC.Poll(descriptors, 2, WatchMilliseconds) == 0)
        {
            _isListenerAsleep = true;
            _ = LibC.Poll(descriptors, 2, Timeout.Infinite);
            _isListenerAsleep = false;
            _watchdogAlarm.Set();
        }
    }

    private bool IsRequestWaiting(int timeoutMilliseconds)
    {
        PollDescriptor device = new(_device);
        return LibC.Poll(&device, 1, timeoutMilliseconds) > 0;
    }

    private void End(int error)
    {
        BeginStop();
        string cause = $"/dev/fuse cannot be read: {Marshal.GetPInvokeErrorMessage(error)}";
        _ = error is 0 or Errno.ConnectionAborted
            ? _ended.TrySetResult()
            : _ended.TrySetException(new MountException(cause, "Mount the image again."));
    }
}

using System.Diagnostics;
using System.Runtime.InteropServices;
using XciMount.Fuse.Native;
using XciMount.Mounting;

namespace XciMount.Fuse;

/// <summary>
/// The threads that take requests from the kernel. Waking a thread costs more than answering a small request, so only one
/// listens at a time, and it polls for a moment before it sleeps. It answers what it received itself. A standby thread
/// takes over the listening when more requests wait, when asked to, or when an answer takes long.
/// </summary>
internal sealed unsafe class RequestLoop(bool singleThreaded) : IDisposable
{
    private const int StandbyMilliseconds = 2;

    // With one core, polling would only keep the caller from running.
    private static readonly TimeSpan s_pollTime = TimeSpan.FromMicroseconds(Environment.ProcessorCount > 1 ? 100 : 0);
    private static readonly TimeSpan s_longestStop = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<Thread> _workers = [];
    private readonly Lock _standbyPlace = new();
    private readonly AutoResetEvent _standbyCall = new(false);
    private nint _session;
    private int _device = -1;
    private int _stopEvent = -1;
    private bool _hasListener;
    private volatile bool _isListenerAsleep;
    private volatile bool _isStopping;

    public Task Ended => _ended.Task;

    /// <summary>Answers the kernel's first request, which sets up the connection, and starts the threads.</summary>
    /// <exception cref="MountException">The kernel and libfuse did not agree.</exception>
    public void Start(nint session)
    {
        _session = session;
        _device = LibFuse.SessionDescriptor(session);
        _stopEvent = LibC.NewEvent(0, LibC.CloseOnExec);
        _ = LibC.Control(_device, LibC.SetStatusFlags, LibC.NonBlocking);

        FuseBuffer buffer = default;
        if (_stopEvent >= 0 && Listen(&buffer))
        {
            LibFuse.SessionProcess(session, &buffer);
        }

        NativeMemory.Free(buffer.Memory);
        if (_stopEvent < 0 || _isStopping || LibFuse.SessionExited(session) != 0)
        {
            throw new MountException("the connection to the kernel could not be set up", "Run the mount with -d to see why.");
        }

        // More than there are cores, since a thread may be waiting for the disk.
        int count = singleThreaded ? 1 : Math.Clamp(2 * Environment.ProcessorCount, 8, 16);
        _workers.AddRange(Enumerable.Range(0, count).Select(_ => new Thread(Work) { IsBackground = true, Name = "fuse" }));
        _workers.ForEach(worker => worker.Start());
    }

    /// <summary>Lets another thread listen while the caller works on a long request.</summary>
    public void CallForHelp()
    {
        if (!Volatile.Read(ref _hasListener))
        {
            _standbyCall.Set();
        }
    }

    /// <summary>Lets the requests under way finish. False if one did not in time.</summary>
    public bool Stop()
    {
        BeginStop();
        long start = Stopwatch.GetTimestamp();
        return _workers.All(worker => worker.Join(Math.Max((int)(s_longestStop - Stopwatch.GetElapsedTime(start)).TotalMilliseconds, 0)));
    }

    public void Dispose()
    {
        _ = LibC.Close(_stopEvent);
        _standbyCall.Dispose();
    }

    private void BeginStop()
    {
        _isStopping = true;
        _ = LibC.SignalEvent(_stopEvent, 1);
        _standbyCall.Set();
    }

    private void Work()
    {
        FuseBuffer buffer = default;
        while (BecomeListener())
        {
            bool hasRequest = Listen(&buffer);
            Volatile.Write(ref _hasListener, false);
            if (hasRequest)
            {
                if (IsRequestWaiting())
                {
                    CallForHelp();
                }

                LibFuse.SessionProcess(_session, &buffer);
            }
        }

        NativeMemory.Free(buffer.Memory);
    }

    private bool BecomeListener()
    {
        if (Interlocked.Exchange(ref _hasListener, true))
        {
            lock (_standbyPlace)
            {
                while (!_isStopping && Interlocked.Exchange(ref _hasListener, true))
                {
                    _standbyCall.WaitOne(_isListenerAsleep ? Timeout.Infinite : StandbyMilliseconds);
                }
            }
        }

        return !_isStopping;
    }

    private bool Listen(FuseBuffer* buffer)
    {
        long start = Stopwatch.GetTimestamp();
        while (!_isStopping)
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

    // An idle mount costs nothing: the standby thread too stops looking until the listener wakes.
    private void Sleep()
    {
        PollDescriptor* descriptors = stackalloc[] { new PollDescriptor(_device), new PollDescriptor(_stopEvent) };
        if (LibC.Poll(descriptors, 2, StandbyMilliseconds) == 0)
        {
            _isListenerAsleep = true;
            _ = LibC.Poll(descriptors, 2, Timeout.Infinite);
            _isListenerAsleep = false;
            _standbyCall.Set();
        }
    }

    private bool IsRequestWaiting()
    {
        PollDescriptor device = new(_device);
        return LibC.Poll(&device, 1, 0) > 0;
    }

    private void End(int error)
    {
        BeginStop();
        _ = error is 0 or Errno.ConnectionAborted
            ? _ended.TrySetResult()
            : _ended.TrySetException(new MountException($"/dev/fuse cannot be read: {Marshal.GetPInvokeErrorMessage(error)}", "Mount the image again."));
    }
}

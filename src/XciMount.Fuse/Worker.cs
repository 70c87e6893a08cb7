using System.Runtime.InteropServices;
using XciMount.Fuse.Native;
using XciMount.Mounting;

namespace XciMount.Fuse;

/// <summary>
/// One thread's buffers, and the request that it works on. A read of a stalled drive cannot be cut short, so another
/// thread may answer in its place: whoever claims the request first replies.
/// </summary>
internal sealed unsafe class Worker(ReplyBuffers largeReplies, int number)
{
    /// <summary>The most that the kernel asks for at once, unless its limit was raised.</summary>
    public const int BufferSize = 1 << 20;

    // A mount that only lists folders and serves small files should not take a large page.
    private const int LargestSmallReply = 128 << 10;

    [ThreadStatic]
    private static Worker? s_current;

    private SpinLock _lock = new(enableThreadOwnerTracking: false);
    private byte* _buffer;
    private int _bufferSize;
    private nint _request;
    private bool _isClaimed;
    private long _serial;
    private long _serialAtLastLook;

    /// <summary>That of the calling thread.</summary>
    public static Worker? Current { get => s_current; set => s_current = value; }

    /// <summary>Where libfuse puts each request.</summary>
    public FuseBuffer* Received { get; } = (FuseBuffer*)NativeMemory.AllocZeroed((nuint)sizeof(FuseBuffer));

    /// <summary>The thread that made the request, or zero if it is outside the mount's process namespace.</summary>
    public int Caller { get; private set; }

    public ulong Inode { get; private set; }

    /// <summary>Whether its last request was one for which it had another thread take over the listening.</summary>
    public bool HasWorkedLong { get; set; }

    public bool HasRequest => Volatile.Read(ref _request) != 0;

    /// <summary>Room for a reply. Only the pages that get used take memory.</summary>
    public Span<byte> Buffer(int size)
    {
        if (size > LargestSmallReply && largeReplies.Of(number) is var room && size <= room.Length)
        {
            return room[..size];
        }

        if (size > _bufferSize)
        {
            int newSize = Math.Max(size, BufferSize);
            _buffer = (byte*)NativeMemory.AlignedRealloc(_buffer, (nuint)newSize, (nuint)Environment.SystemPageSize);
            _bufferSize = newSize;
        }

        return new Span<byte>(_buffer, size);
    }

    public void Begin(nint request, ulong inode)
    {
        Enter();
        (_request, _isClaimed, Inode) = (request, false, inode);
        _serial++;
        try
        {
            Caller = LibFuse.ContextOf(request)->Thread;
        }
        finally
        {
            _lock.Exit(useMemoryBarrier: false);
        }
    }

    /// <summary>For the worker's own thread, before it replies. False if the request is answered already.</summary>
    public bool TryClaim()
    {
        Enter();
        _isClaimed = true;
        bool isOpen = _request != 0;
        _lock.Exit(useMemoryBarrier: false);
        return isOpen;
    }

    /// <summary>For the worker's own thread, after it has replied.</summary>
    public void End() => Volatile.Write(ref _request, 0);

    /// <summary>
    /// Answers EINTR if the request has been under way since the last call, and its caller wants to end.
    /// </summary>
    public void ReleaseEndingCaller()
    {
        Enter();
        (long serial, int caller) = (_serial, Caller);
        bool isStuck = _request != 0 && !_isClaimed && serial == _serialAtLastLook;
        bool isInterrupted;
        try
        {
            _serialAtLastLook = serial;
            isInterrupted = isStuck && LibFuse.IsInterrupted(_request) != 0;
        }
        finally
        {
            _lock.Exit();
        }

        if (isStuck && (Callers.WantsToEnd(caller) ?? isInterrupted))
        {
            RefuseInstead(serial, Errno.Interrupted);
        }
    }

    /// <summary>Answers EIO to the request under way, if any.</summary>
    public void Abandon() => RefuseInstead(Volatile.Read(ref _serial), Errno.Io);

    /// <summary>Only once the thread has ended.</summary>
    public void FreeBuffers()
    {
        NativeMemory.AlignedFree(_buffer);
        NativeMemory.Free(Received->Memory);
        NativeMemory.Free(Received);
    }

    private void RefuseInstead(long serial, int error)
    {
        Enter();
        try
        {
            if (_request != 0 && !_isClaimed && serial == _serial)
            {
                _ = LibFuse.ReplyError(_request, error);
                _request = 0;
            }
        }
        finally
        {
            _lock.Exit();
        }
    }

    private void Enter()
    {
        bool isTaken = false;
        _lock.Enter(ref isTaken);
    }
}

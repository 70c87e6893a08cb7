using XciMount.Fuse.Native;
using XciMount.Mounting;

namespace XciMount.Fuse;

/// <summary>
/// Pushes files into the kernel's page cache. A push waits, past any signal, for a page that a pending read has locked.
/// So it gives way to every request that it can see, and the loop keeps another thread for the read that it could not
/// see.
/// </summary>
internal sealed unsafe class KernelCache(RequestLoop loop) : IPageCache
{
    public PushResult Push(ulong file, ReadOnlySpan<byte> content)
    {
        bool isDelayed = loop.IsRequestWaiting();
        if (isDelayed && !loop.HandOverWaitingRequests())
        {
            return PushResult.Busy;
        }

        if (loop.IsAnswering(file))
        {
            return PushResult.Delayed;
        }

        if (!TryStore(file, content))
        {
            return PushResult.Refused;
        }

        return isDelayed ? PushResult.Delayed : PushResult.Stored;
    }

    private bool TryStore(ulong file, ReadOnlySpan<byte> content)
    {
        try
        {
            fixed (byte* bytes = content)
            {
                FuseBufferVector vector = new() { Count = 1, Size = (nuint)content.Length, Memory = bytes };
                return loop.TryBeginPush() && LibFuse.Store(loop.Session, file, offset: 0, &vector, flags: 0) == 0;
            }
        }
        finally
        {
            loop.EndPush();
        }
    }
}

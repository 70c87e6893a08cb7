using XciMount.Formats.Ncz.Solid;
using XciMount.Storage;

namespace XciMount.Formats.Ncz;

/// <summary>
/// The body of an NCZ as one Zstandard stream, which is unpacked only as far as it is read. On the way it leaves
/// restart points in a temporary file, so that a later read decodes only from the last one before it.
/// </summary>
internal sealed class NczSolidStorage(IStorage packed, long length, SolidPool pool) : IStorage, IDisposable
{
    // With a larger window, points would lie gigabytes apart. Such a stream is kept whole as it is unpacked.
    private const int LargestRestartWindow = 32 << 20;

    private readonly Lock _lock = new();
    private SolidSession? _session;
    private int _readers;
    private long _lastRead;

    public NczSolidStorage(IStorage packed, long length)
        : this(packed, length, SolidPool.Shared)
    {
    }

    public long Length => length;

    /// <summary>By the pool's clock. A read that is under way counts as now.</summary>
    public long LastRead => Volatile.Read(ref _readers) > 0 ? pool.Now : Volatile.Read(ref _lastRead);

    public SolidUsage Usage => Volatile.Read(ref _session)?.Usage ?? default;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        lock (_lock)
        {
            _readers++;
        }

        try
        {
            SolidSession session = Volatile.Read(ref _session) ?? StartSession();
            for (int done = 0; done < destination.Length;)
            {
                done += session.ReadSome(offset + done, destination[done..]);
            }

            if (session.WantsLead)
            {
                pool.RunAside(session.DecodeAhead);
            }
        }
        finally
        {
            lock (_lock)
            {
                _lastRead = pool.Now;
                _readers--;
            }
        }
    }

    /// <summary>Gives its decoders back, and keeps its restart points.</summary>
    public void DropCursors() => Volatile.Read(ref _session)?.DropCursors();

    /// <summary>Gives all back unless it is being read. The next read starts from the beginning.</summary>
    public bool TryReset()
    {
        lock (_lock)
        {
            if (_readers == 0)
            {
                Interlocked.Exchange(ref _session, null)?.Dispose();
            }

            return _readers == 0;
        }
    }

    public void Dispose() => TryReset();

    private SolidSession StartSession()
    {
        bool keepsAll = length > LargestRestartWindow && SolidDecoder.ReadWindow(packed) > LargestRestartWindow;
        SolidSession session;
        lock (_lock)
        {
            session = _session ??= new SolidSession(packed, length, keepsAll);
        }

        pool.Add(this);
        return session;
    }
}

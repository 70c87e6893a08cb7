namespace XciMount.Storage;

/// <summary>
/// One buffer of a <see cref="SectorCache"/>, reused for another sector once it is evicted and unread.
/// </summary>
internal sealed class Sector
{
    // This object, its list node, its array's header, its key's token, and an entry in a table that may be half empty.
    private const int Overhead = 320;

    // Waiting on the sector itself would give each one a monitor, which is larger than a small sector.
    private static readonly object s_loadEnded = new();
    private static int s_waiters;

    private int _readers;
    private volatile LoadState _state;

    public Sector(ArraySegment<byte> buffer)
    {
        Buffer = buffer;
        Place = new LinkedListNode<Sector>(this);
    }

    private enum LoadState
    {
        Loading,
        Loaded,
        Failed,
    }

    public ArraySegment<byte> Buffer { get; }

    /// <summary>Its place in a tier's order of use.</summary>
    public LinkedListNode<Sector> Place { get; }

    public SectorKey Key { get; private set; }

    public CacheTier Tier { get; private set; }

    public bool HasReaders => Volatile.Read(ref _readers) > 0;

    public static long Cost(int capacity) => capacity + Overhead;

    public void BeginLoad(SectorKey key, CacheTier tier)
    {
        Key = key;
        Tier = tier;
        _state = LoadState.Loading;
    }

    public void EndLoad(bool succeeded)
    {
        Interlocked.Exchange(ref _state, succeeded ? LoadState.Loaded : LoadState.Failed);
        if (Volatile.Read(ref s_waiters) > 0)
        {
            lock (s_loadEnded)
            {
                Monitor.PulseAll(s_loadEnded);
            }
        }
    }

    /// <summary>Waits for the thread that loads it, and says whether that succeeded.</summary>
    public bool AwaitLoad()
    {
        if (_state == LoadState.Loading)
        {
            lock (s_loadEnded)
            {
                Interlocked.Increment(ref s_waiters);
                while (_state == LoadState.Loading)
                {
                    Monitor.Wait(s_loadEnded);
                }

                Interlocked.Decrement(ref s_waiters);
            }
        }

        return _state == LoadState.Loaded;
    }

    public void AddReader() => Interlocked.Increment(ref _readers);

    public void RemoveReader() => Interlocked.Decrement(ref _readers);
}

/// <summary>A cached sector's bytes, which stay as they are until the lease is disposed.</summary>
internal readonly ref struct SectorLease(Sector sector, int length)
{
    public ReadOnlySpan<byte> Bytes => sector.Buffer.AsSpan(0, length);

    public void Dispose() => sector.RemoveReader();
}

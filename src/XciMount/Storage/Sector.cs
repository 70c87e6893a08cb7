namespace XciMount.Storage;

/// <summary>One buffer of a <see cref="SectorCache"/>, reused for another sector once it is evicted and unread.</summary>
internal sealed class Sector
{
    private const int Overhead = 160;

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

    public (ISectorSource Source, long Index) Key { get; private set; }

    public bool HasReaders => Volatile.Read(ref _readers) > 0;

    public static long Cost(int capacity) => capacity + Overhead;

    public void BeginLoad((ISectorSource Source, long Index) key)
    {
        Key = key;
        _state = LoadState.Loading;
    }

    public void EndLoad(bool succeeded)
    {
        lock (this)
        {
            _state = succeeded ? LoadState.Loaded : LoadState.Failed;
            Monitor.PulseAll(this);
        }
    }

    /// <summary>Waits for the thread that loads it, and says whether that succeeded.</summary>
    public bool AwaitLoad()
    {
        if (_state == LoadState.Loading)
        {
            lock (this)
            {
                while (_state == LoadState.Loading)
                {
                    Monitor.Wait(this);
                }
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

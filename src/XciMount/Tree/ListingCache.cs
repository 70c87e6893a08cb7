using BitFaster.Caching.Lru;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>
/// The listings that were used last, bounded in number and in bytes. The newest is kept whatever its size.
/// </summary>
internal sealed class ListingCache(Func<ulong, Listing> list, long capacity)
{
    // Enough for the folders that several programs are reading or paging through at one time.
    private const int MostListings = 64;
    private const int SharesOfMemory = 8;

    private readonly ConcurrentLru<ulong, Listing> _listings = new(MostListings);
    private readonly HashSet<ulong> _underWay = [];

    // Never less than what is held, and counted anew only when it passes the capacity.
    private long _mostBytes;

    public ListingCache(Func<ulong, Listing> list) : this(list, MemoryBudget.Limit / SharesOfMemory)
    {
    }

    public Listing Get(ulong folder)
    {
        if (_listings.TryGet(folder, out Listing? listing))
        {
            return listing;
        }

        // Programs that enter a large folder together would each spend the memory for it.
        Claim(folder);
        try
        {
            return _listings.TryGet(folder, out listing) ? listing : Add(folder);
        }
        finally
        {
            Release(folder);
        }
    }

    private void Claim(ulong folder)
    {
        lock (_underWay)
        {
            while (!_underWay.Add(folder))
            {
                Monitor.Wait(_underWay);
            }
        }
    }

    private void Release(ulong folder)
    {
        lock (_underWay)
        {
            _underWay.Remove(folder);
            Monitor.PulseAll(_underWay);
        }
    }

    private Listing Add(ulong folder)
    {
        Listing listing = list(folder);
        if (Interlocked.Add(ref _mostBytes, listing.Bytes) > capacity)
        {
            MakeRoom(listing.Bytes);
        }

        _listings.AddOrUpdate(folder, listing);
        return listing;
    }

    private void MakeRoom(long bytes)
    {
        long held = _listings.Sum(kept => kept.Value.Bytes);
        if (held + bytes > capacity)
        {
            _listings.Clear();
            held = 0;
        }

        Volatile.Write(ref _mostBytes, held + bytes);
    }
}

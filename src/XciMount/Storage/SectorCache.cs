using System.Numerics;

namespace XciMount.Storage;

/// <summary>
/// Decrypted, verified sectors, bounded in bytes. Simultaneous misses share one load, which runs outside the lock. A
/// full cache allocates nothing, since a miss takes over the buffer that it evicts; general-purpose caches cannot do
/// that.
/// </summary>
internal sealed class SectorCache(long capacity, Action<nint, nint>? adviseLargePages = null)
{
    // Each of the two lower tiers may keep this part of the cache whatever the tiers above want.
    private const int Shares = 4;
    private const int EdgeBytes = 512 << 10;

    // A cache that holds no more than a mount's headers should not take a large page.
    private const int BytesBeforeArena = 1 << 20;

    // Smaller buffers would riddle the pinned heap, which is never compacted.
    private const int SmallestPinned = 4 << 10;

    private readonly Lock _lock = new();
    private readonly Dictionary<SectorKey, Sector> _sectors = [];
    private readonly LinkedList<Sector>[] _byLastUse = [new(), new(), new()];
    private readonly long[] _tierBytes = new long[3];

    // The buffer of the last failed load of each size, or a program that retries a bad block would churn pinned memory.
    private readonly Sector?[] _spares = new Sector?[32];
    private long _capacity = MemoryBudget.FitCache(capacity);
    private SectorCache? _forEdges;
    private SectorArena? _arena =
        adviseLargePages is null ? null : new SectorArena(MemoryBudget.FitCache(capacity), adviseLargePages);

    /// <summary>
    /// For the blocks that large reads start or end in. The next read wants such a block once, so a few places are
    /// enough, and a long read neither fills this cache nor pushes anything out of it.
    /// </summary>
    public SectorCache ForEdges => _forEdges ??= new SectorCache(Math.Min(_capacity, EdgeBytes));

    public long Bytes => _tierBytes[0] + _tierBytes[1] + _tierBytes[2];

    public SectorLease Get(ISectorSource source, long index, int length)
    {
        SectorKey key = SectorKey.Of(source, index);
        while (true)
        {
            Sector sector = Claim(key, source.Tier, length, out bool isNew);
            if (isNew)
            {
                Load(source, sector, length);
            }

            if (sector.AwaitLoad())
            {
                return new SectorLease(sector, length);
            }

            // Another thread's load failed. A failure is never kept, so try for ourselves.
            sector.RemoveReader();
        }
    }

    private Sector Claim(SectorKey key, CacheTier cacheTier, int length, out bool isNew)
    {
        int tier = (int)cacheTier;
        lock (_lock)
        {
            isNew = !_sectors.TryGetValue(key, out Sector? sector);
            if (sector is null)
            {
                sector = MakeRoom((int)BitOperations.RoundUpToPowerOf2((uint)length));
                sector.BeginLoad(key, cacheTier);
                _sectors.Add(key, sector);
                _tierBytes[tier] += Sector.Cost(sector.Buffer.Count);
            }
            else
            {
                _byLastUse[tier].Remove(sector.Place);
            }

            _byLastUse[tier].AddLast(sector.Place);
            sector.AddReader();
            return sector;
        }
    }

    private void Load(ISectorSource source, Sector sector, int length)
    {
        bool succeeded = false;
        try
        {
            source.Load(sector.Key.Index, sector.Buffer.AsSpan(0, length));
            succeeded = true;
        }
        finally
        {
            if (!succeeded)
            {
                lock (_lock)
                {
                    Remove(sector);
                    _spares[BitOperations.Log2((uint)sector.Buffer.Count)] = sector;
                }
            }

            sector.EndLoad(succeeded);
            if (!succeeded)
            {
                sector.RemoveReader();
            }
        }
    }

    private Sector MakeRoom(int size)
    {
        // A cache that cannot hold an image's blocks would load each of them again for every small read.
        _capacity = Math.Max(_capacity, Shares * Sector.Cost(size));
        Sector? reusable = null;
        while (Bytes + Sector.Cost(size) > _capacity)
        {
            Sector victim = ChooseVictim();
            Remove(victim);
            if (reusable is null && victim.Buffer.Count == size && !victim.HasReaders)
            {
                reusable = victim;
            }
            else
            {
                Discard(victim);
            }
        }

        return reusable ?? TakeSpare(size) ?? new Sector(NewBuffer(size));
    }

    // Pinned, so that the collector never copies what will live long anyway.
    private ArraySegment<byte> NewBuffer(int size) => (Bytes >= BytesBeforeArena ? _arena?.Take(size) : null)
        ?? GC.AllocateUninitializedArray<byte>(size, pinned: size >= SmallestPinned);

    private void Discard(Sector sector)
    {
        _arena?.Lose(sector.Buffer);
        if (_arena is { IsWasteful: true } arena)
        {
            _arena = null;
            Array.Clear(_spares);
            _sectors.Values.Where(kept => arena.Holds(kept.Buffer)).ToList().ForEach(Remove);
        }
    }

    private Sector? TakeSpare(int size)
    {
        ref Sector? slot = ref _spares[BitOperations.Log2((uint)size)];
        (Sector? spare, slot) = (slot, null);
        return spare is { HasReaders: false } ? spare : null;
    }

    // A cache too full for one more sector holds over three shares, so some tier holds more than one.
    private Sector ChooseVictim()
    {
        int tier = 0;
        while (tier < (int)CacheTier.Tables && _tierBytes[tier] <= _capacity / Shares)
        {
            tier++;
        }

        return _byLastUse[tier].First!.Value;
    }

    private void Remove(Sector sector)
    {
        if (sector.Place.List is { } order)
        {
            order.Remove(sector.Place);
            _sectors.Remove(sector.Key);
            _tierBytes[(int)sector.Tier] -= Sector.Cost(sector.Buffer.Count);
        }
    }
}

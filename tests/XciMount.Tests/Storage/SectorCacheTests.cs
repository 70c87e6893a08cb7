using System.Runtime.CompilerServices;
using XciMount.CardWriter;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Storage;

public sealed class SectorCacheTests
{
    private const int Size = 0x4000;
    private const int Capacity = 1 << 20;

    private readonly SectorCache _cache = new(Capacity);

    [Fact]
    public void SectorAskedForTwice_IsLoadedOnce()
    {
        Source source = new(CacheTier.Data);
        Touch(source, 7);
        Touch(source, 7);
        Assert.Equal(1, source.Loads);
    }

    [Fact]
    public void SameIndexOfTwoSources_IsTwoSectors()
    {
        Source[] sources = [new(CacheTier.Data), new(CacheTier.Data)];
        Array.ForEach(sources, source => Touch(source, 7));
        Assert.All(sources, source => Assert.Equal(1, source.Loads));
    }

    [Fact]
    public void SectorsOfEveryTierAndSize_FillTheCapacityAndStayWithinIt()
    {
        Source[] sources = [.. Enum.GetValues<CacheTier>().Select(tier => new Source(tier))];
        Random random = new(1);
        for (int turn = 0; turn < 5000; turn++)
        {
            int index = random.Next(2000);
            Touch(sources[random.Next(sources.Length)], index, length: 1 + (index * 37 % 0x10000));
            Assert.InRange(_cache.Bytes, turn > 500 ? Capacity / 2 : 1, Capacity);
        }
    }

    [Fact]
    public void SectorInSteadyUse_OutlivesThoseReadOnce()
    {
        (Source used, Source passing) = (new(CacheTier.Data), new(CacheTier.Data));
        for (int index = 0; index < 1000; index++)
        {
            Touch(used, 0);
            Touch(passing, index);
        }

        Assert.Equal(1, used.Loads);
    }

    [Fact]
    public void LongSequentialRead_LeavesTheTablesCached()
    {
        (Source tables, Source hashes, Source data) = (new(CacheTier.Tables), new(CacheTier.DataHashes), new(CacheTier.Data));
        TouchAll(tables, 20);
        for (int index = 0; index < 2000; index++)
        {
            Touch(hashes, index / 4);
            Touch(data, index);
        }

        TouchAll(tables, 20);
        Assert.Equal((20, 500), (tables.Loads, hashes.Loads));
    }

    [Fact]
    public void TablesLargerThanTheCache_LeaveRoomForData()
    {
        (Source tables, Source data) = (new(CacheTier.Tables), new(CacheTier.Data));
        TouchAll(data, 4);
        TouchAll(tables, 1000);
        TouchAll(data, 4);
        Assert.Equal(4, data.Loads);
    }

    [Fact]
    public void FailedLoad_IsNotKept()
    {
        Source source = new(CacheTier.Data) { OnLoad = number => _ = number == 1 ? throw new IOException() : 0 };
        Assert.Throws<IOException>(() => Touch(source, 3));
        Assert.Equal(0, _cache.Bytes);
        Touch(source, 3);
        Assert.Equal(2, source.Loads);
    }

    [Theory]
    [InlineData(false, 1, 0)]
    [InlineData(true, 2, 1)]
    public async Task SimultaneousMisses_ShareOneLoadButNotItsFailure(bool firstLoadFails, int loads, int failures)
    {
        Thread?[] threads = new Thread[8];
        bool AllOthersWait() =>
            threads.All(thread => thread == Thread.CurrentThread || thread?.ThreadState.HasFlag(ThreadState.WaitSleepJoin) == true);
        Source source = new(CacheTier.Data)
        {
            OnLoad = number =>
            {
                Assert.True(number > 1 || SpinWait.SpinUntil(AllOthersWait, TimeSpan.FromSeconds(30)));
                _ = number == 1 && firstLoadFails ? throw new IOException() : 0;
            },
        };
        Exception?[] errors = new Exception[threads.Length];
        await Meters.OnThreads(threads.Length, number =>
        {
            threads[number] = Thread.CurrentThread;
            errors[number] = Record.Exception(() => Touch(source, 5));
        });

        Assert.All(errors.OfType<Exception>(), error => Assert.IsType<IOException>(error));
        Assert.Equal((loads, failures), (source.Loads, errors.Count(error => error is not null)));
    }

    [Fact]
    public void SlowLoad_HoldsUpNoOtherSector()
    {
        Source other = new(CacheTier.Data);
        Source slow =
            new(CacheTier.Data) { OnLoad = _ => Assert.True(Meters.OnThreads(1, _ => Touch(other, 1)).Wait(TimeSpan.FromSeconds(30))) };
        Touch(slow, 0);
        Assert.Equal(1, other.Loads);
    }

    [Fact]
    public void LeasedSector_KeepsItsBytesAfterEviction()
    {
        Source source = new(CacheTier.Data);
        using SectorLease lease = _cache.Get(source, 201, Size);
        TouchAll(source, 200);
        Assert.False(lease.Bytes.ContainsAnyExcept((byte)201));
    }

    [Fact]
    public void MissInAFullCache_AllocatesNothing()
    {
        Source source = new(CacheTier.Data);
        TouchAll(source, 500);
        Assert.Equal(0, Meters.BytesAllocated(() => TouchAll(source, 500)));
        Assert.Equal(1000, source.Loads);
    }

    [Fact]
    public async Task SmallestCacheUnderManyThreads_GivesTheRightBytes()
    {
        byte[] plain = MadeUp.Bytes(40 * Size + 123);
        CachedTable table = new(new MemoryStorage(plain), new SectorCache(0));
        await Meters.OnThreads(16, seed => RandomReads.AssertMatch(plain, table, seed));
    }

    [Fact]
    public void CachedSector_KeepsItsSourceNotAlive()
    {
        WeakReference source = TouchAndLetGo();
        GC.Collect();
        Assert.False(source.IsAlive);
        Assert.InRange(_cache.Bytes, Size, Capacity);
    }

    [Fact]
    public void TinySectors_AreBookedAtWhatTheyTake()
    {
        const int Count = 2000;
        Source source = new(CacheTier.Tables);
        Touch(source, Count, length: 32);
        long allocated = Meters.BytesAllocated(() =>
        {
            for (int index = 0; index < Count; index++)
            {
                Touch(source, index, length: 32);
            }
        });
        Assert.InRange(allocated, _cache.Bytes / 2, _cache.Bytes);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private WeakReference TouchAndLetGo()
    {
        Source source = new(CacheTier.Data);
        Touch(source, 1);
        return new WeakReference(source);
    }

    private void TouchAll(Source source, int count)
    {
        for (int index = 0; index < count; index++)
        {
            Touch(source, index);
        }
    }

    private void Touch(Source source, long index, int length = Size)
    {
        using SectorLease lease = _cache.Get(source, index, length);
        if (lease.Bytes.Length != length || lease.Bytes.Count((byte)index) != length)
        {
            Assert.Fail($"Sector {index} has the wrong bytes.");
        }
    }

    private sealed class Source(CacheTier tier) : ISectorSource
    {
        private int _loads;

        public int Loads => _loads;

        /// <summary>Gets the number of the load, from 1.</summary>
        public Action<int>? OnLoad { get; init; }

        public CacheTier Tier => tier;

        public void Load(long index, Span<byte> destination)
        {
            int number = Interlocked.Increment(ref _loads);
            OnLoad?.Invoke(number);
            destination.Fill((byte)index);
        }
    }
}

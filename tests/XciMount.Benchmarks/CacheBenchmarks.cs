using BenchmarkDotNet.Attributes;
using BitFaster.Caching;
using BitFaster.Caching.Lru;
using XciMount.Storage;

namespace XciMount.Benchmarks;

/// <summary>
/// Why the sector cache is our own: random reads over twice what a 64 MiB cache holds, with a load that only fills the
/// sector. A general-purpose cache cannot know when an evicted buffer is free, so each of its misses allocates one.
/// </summary>
public class CacheBenchmarks
{
    private const int SectorSize = 0x4000;
    private const int Capacity = 4096;

    private readonly SectorCache _sectors = new((long)Capacity * SectorSize);
    private readonly ICache<long, byte[]> _library =
        new ConcurrentLruBuilder<long, byte[]>().WithCapacity(Capacity).WithAtomicGetOrAdd().Build();
    private readonly Filler _source = new();
    private readonly Random _random = new(1);

    [Benchmark(Baseline = true)]
    public byte Ours()
    {
        using SectorLease sector = _sectors.Get(_source, _random.Next(2 * Capacity), SectorSize);
        return sector.Bytes[0];
    }

    [Benchmark]
    public byte BitFaster() => _library.GetOrAdd(_random.Next(2 * Capacity), static (index, source) =>
    {
        byte[] sector = GC.AllocateUninitializedArray<byte>(SectorSize);
        source.Load(index, sector);
        return sector;
    }, _source)[0];

    private sealed class Filler : ISectorSource
    {
        public CacheTier Tier => CacheTier.Data;

        public void Load(long index, Span<byte> destination) => destination.Fill((byte)index);
    }
}

using XciMount.Sources.Scheduling;

namespace XciMount.Tests.Sources;

public sealed class HeaderClustersTests
{
    private const int Level = 0x4000;

    private readonly HeaderClusters _clusters = new();
    private readonly RecordedFile _file = new();

    [Fact]
    public void HeaderAndHashLevelsOfAnNca_AreOneFetch()
    {
        const long Nca = 0x50_0200;
        (long Offset, int Length)[] reads =
            [(Nca + Level, 8), (Nca, 0xC00), .. Enumerable.Range(0, 5).Select(level => (Nca + 0xC00 + level * Level, 32))];
        Array.ForEach(reads, read => _clusters.FetchAround(_file, read.Offset, read.Length));

        (long start, int size) = Assert.Single(_file.Fetches);
        Assert.All(reads, read => Assert.InRange(read.Offset, start, start + size - read.Length));
    }

    [Fact]
    public void SmallReadsAfterTheOpening_StayAsTheyAre()
    {
        for (long read = 0; read < 1000; read++)
        {
            _clusters.FetchAround(_file, read << 20, 512);
        }

        Assert.InRange(_file.Fetches.Count, 1, 64);
    }

    private sealed class RecordedFile : IFetchSource
    {
        public List<(long Offset, int Length)> Fetches { get; } = [];

        public long Length => 1L << 30;

        public void Read(long offset, Span<byte> destination) => throw new InvalidOperationException("Clusters are only fetched.");

        public Action? BeginFetch(long offset, int length)
        {
            Fetches.Add((offset, length));
            return null;
        }
    }
}

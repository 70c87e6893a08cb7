using XciMount.Sources.Scheduling;

namespace XciMount.Tests.Sources;

/// <summary>Plays readers against a disk that is always slower than they are, and counts what the disk is asked for.</summary>
public sealed class ReadPlannerTests
{
    private const int KiB = 1 << 10;
    private const int MiB = 1 << 20;
    private const int LongestLead = 32 * MiB;
    private const int Page = 4 * KiB;

    private readonly ReadPlanner _planner = new(LongestLead);
    private readonly HashSet<(IFetchSource File, long Page)> _cached = [];
    private readonly NamedFile _file = new();
    private (IFetchSource? File, long Offset) _head;
    private int _seeks;
    private int _requests;

    private long BytesFetched => (long)_cached.Count * Page;

    [Fact]
    public void ReaderInOrder_IsServedInLargeRequestsAndLeavesLittleUnused()
    {
        ReadThrough(0, 256 * MiB, 16 * KiB);
        Assert.Equal(1, _seeks);
        Assert.InRange(_requests, 1, 256 * MiB / ReadPlanner.FetchSize + 150);
        FetchAll();
        Assert.InRange(BytesFetched, 256 * MiB + LongestLead / 2, 256 * MiB + LongestLead);
    }

    [Fact]
    public void ScatteredReads_FetchOnlyThemselves()
    {
        Random random = new(1);
        long[] offsets = [.. Enumerable.Range(0, 5000).Select(_ => random.NextInt64(_file.Length / (16 * KiB)) * 16 * KiB)];
        foreach (long offset in offsets)
        {
            Read(_file, offset, 16 * KiB);
            FetchAll();
        }

        Assert.Equal(offsets.Distinct().Count() * 16L * KiB, BytesFetched);
    }

    [Fact]
    public void OneLargeRead_EarnsNothing()
    {
        Read(_file, 100 * MiB, MiB);
        FetchAll();
        Assert.Equal(MiB, BytesFetched);
    }

    [Fact]
    public void HashLevelReadBesideTheData_CostsFewSeeks()
    {
        const long Data = 1L << 30;
        for (int block = 0; block < 64; block++)
        {
            Read(_file, block * 16 * KiB, 16 * KiB);
            ReadThrough(Data + (long)block * 8 * MiB, 8 * MiB, 256 * KiB);
        }

        Assert.InRange(_seeks, 2, 8);
    }

    [Theory]
    [InlineData(0, 1, 40)]
    [InlineData(999, -1, 80)]
    [InlineData(0, 37, 200)]
    public void BaseAndUpdateReadInTurns_CostFewSeeksInAnyOrderOfTheUpdate(int first, int stride, int mostSeeks)
    {
        NamedFile update = new();
        for (long step = 0; step < 1000; step++)
        {
            Read(_file, step * 512 * KiB, 448 * KiB);
            Read(update, (first + step * stride) % 1000 * 64 * KiB, 64 * KiB);
        }

        Assert.InRange(_seeks, 2, mostSeeks);
    }

    [Fact]
    public void ReadsThatAreNearlyInOrder_CostNoSeek()
    {
        ReadThrough(0, 32 * MiB, 256 * KiB);
        Random random = new(2);
        for (long folder = 32 * MiB; folder < 256 * MiB; folder += 16 * MiB)
        {
            int[] files = [.. Enumerable.Range(0, 128)];
            random.Shuffle(files);
            Array.ForEach(files, file => Read(_file, folder + file * 128 * KiB, 128 * KiB));
        }

        Assert.Equal(1, _seeks);
    }

    [Fact]
    public void ReadJustBeyondTheLead_LeavesNoGapBehindIt()
    {
        ReadThrough(0, 64 * MiB, 256 * KiB);
        Read(_file, 64 * MiB + LongestLead + Page, Page);
        ReadThrough(65 * MiB, 64 * MiB, 256 * KiB);
        Assert.Equal(1, _seeks);
    }

    [Fact]
    public void ReaderThatJumps_DoesNotWaitForTheOldPlace()
    {
        ReadThrough(0, 64 * MiB, 256 * KiB);
        ReadThrough(1L << 30, 64 * MiB, 256 * KiB);
        Assert.Equal(2, _seeks);
        Assert.InRange(BytesFetched, 128 * MiB, 130 * MiB);
    }

    [Fact]
    public void RunThatTurnsOutToBeInMemory_IsFetchedNoFurther()
    {
        ReadRun run = _planner.Note(_file, 0, 16 * MiB);
        run.NoteSlowRead();
        int fetched = 0;
        while (_planner.Next() is { } fetch)
        {
            run.NoteFetch(fetch.Length, wasSlow: false);
            fetched += fetch.Length;
        }

        Assert.InRange(fetched, 1, 2 * MiB);
    }

    private void ReadThrough(long start, long length, int step)
    {
        for (long offset = start; offset < start + length; offset += step)
        {
            Read(_file, offset, step);
        }
    }

    private void Read(IFetchSource file, long offset, int length)
    {
        ReadRun run = _planner.Note(file, offset, length);
        while (run.IsCold && run.Requested < offset + length)
        {
            Assert.True(FetchOne(), "a reader waits for ever");
        }

        if (Ask(file, offset, length) && run.IsEarning)
        {
            run.NoteSlowRead();
            FetchOne();
        }
    }

    private void FetchAll() => SpinWait.SpinUntil(() => !FetchOne());

    private bool FetchOne()
    {
        PlannedFetch? next = _planner.Next();
        if (next is { } fetch)
        {
            fetch.Run.NoteFetch(fetch.Length, wasSlow: Ask(fetch.Run.Source, fetch.Offset, fetch.Length));
        }

        return next is not null;
    }

    // Whether the disk had to be asked.
    private bool Ask(IFetchSource file, long offset, int length)
    {
        int before = _cached.Count;
        for (long page = offset / Page; page * Page < offset + length; page++)
        {
            _cached.Add((file, page));
        }

        if (_cached.Count > before)
        {
            _requests++;
            _seeks += _head.File != file || Math.Abs(_head.Offset - offset) > MiB ? 1 : 0;
            _head = (file, offset + length);
        }

        return _cached.Count > before;
    }

    private sealed class NamedFile : IFetchSource
    {
        public long Length => 4L << 30;

        public void Read(long offset, Span<byte> destination) => throw new InvalidOperationException("A planner reads nothing.");

        public Action? BeginFetch(long offset, int length) => throw new InvalidOperationException("A planner reads nothing.");
    }
}

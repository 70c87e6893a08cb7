using System.Collections.Concurrent;
using XciMount.Sources.Scheduling;
using XciMount.Tests.Support;

namespace XciMount.Tests.Sources;

public sealed class DriveQueueTests
{
    private const int Piece = 256 << 10;
    private const int Pieces = 128;

    private readonly DriveQueue _queue = new();

    [Fact]
    public async Task ThreadsThatShareACursor_HaveTheirBytesFetchedInOrderByOneThread()
    {
        SlowFile file = new();
        await ReadAll(file, threads: 4);

        (long Offset, int Length, int Thread)[] fetches = [.. file.Fetches];
        Assert.Equal(fetches.Select(fetch => fetch.Offset).Order(), fetches.Select(fetch => fetch.Offset));
        Assert.InRange(fetches.Sum(fetch => fetch.Length), file.Length / 2, file.Length);
        Assert.Single(fetches.DistinctBy(fetch => fetch.Thread));
    }

    [Fact]
    public async Task FetchThatHangs_HoldsUpNoReader()
    {
        TaskCompletionSource recovered = new();
        SlowFile file = new() { AwaitArrival = recovered.Task.Wait };
        await ReadAll(file, threads: 2);

        Assert.NotEmpty(file.Fetches);
        recovered.SetResult();
    }

    [Fact]
    public async Task FileThatCannotBeFetched_IsReadAllTheSame()
    {
        SlowFile file = new() { AwaitArrival = null };
        await ReadAll(file, threads: 2);
        Assert.NotEmpty(file.Fetches);
    }

    private async Task ReadAll(SlowFile file, int threads)
    {
        int next = -1;
        await Meters.OnThreads(threads, _ =>
        {
            byte[] buffer = new byte[Piece];
            while (Interlocked.Increment(ref next) is < Pieces and int piece)
            {
                _queue.Read(file, (long)piece * Piece, buffer);
                Assert.Equal(piece, buffer[^1]);
            }
        }).WaitAsync(TimeSpan.FromMinutes(1));
        _queue.Close();
    }

    private sealed class SlowFile : IFetchSource
    {
        private const int Milliseconds = 2;

        public long Length => Piece * Pieces;

        public ConcurrentQueue<(long Offset, int Length, int Thread)> Fetches { get; } = [];

        public Action? AwaitArrival { get; init; } = () => Thread.Sleep(Milliseconds);

        public void Read(long offset, Span<byte> destination)
        {
            Thread.Sleep(Milliseconds);
            destination.Fill((byte)(offset / Piece));
        }

        public Action? BeginFetch(long offset, int length)
        {
            Fetches.Enqueue((offset, length, Environment.CurrentManagedThreadId));
            return AwaitArrival;
        }
    }
}

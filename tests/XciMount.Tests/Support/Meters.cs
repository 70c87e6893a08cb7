using XciMount.Storage;

namespace XciMount.Tests.Support;

/// <summary>Counts what a piece of work costs, where a clock would make the test depend on the machine.</summary>
internal static class Meters
{
    /// <summary>The bytes that this thread reads from files. The work runs twice, as its first run also loads code.</summary>
    public static long BytesRead(Action work)
    {
        work();
        long before = BytesReadSoFar();
        work();
        return BytesReadSoFar() - before;
    }

    public static long BytesAllocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>Runs the work on real threads, which a busy pool would not promise.</summary>
    public static Task OnThreads(int count, Action<int> work) => Task.WhenAll(Enumerable.Range(0, count).Select(number =>
        Task.Factory.StartNew(() => work(number), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

    private static long BytesReadSoFar() => long.Parse(File.ReadLines("/proc/thread-self/io").First().Split(' ')[1]);
}

/// <summary>Bytes in memory, with a record of each read.</summary>
internal sealed class RecordingStorage(byte[] bytes) : IStorage
{
    public List<(long Offset, int Length)> Reads { get; } = [];

    public long BytesRead => Reads.Sum(read => (long)read.Length);

    public long Length => bytes.Length;

    public void Read(long offset, Span<byte> destination)
    {
        Reads.Add((offset, destination.Length));
        bytes.AsSpan((int)offset, destination.Length).CopyTo(destination);
    }
}

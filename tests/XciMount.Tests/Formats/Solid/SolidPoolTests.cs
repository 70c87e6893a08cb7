using System.Runtime.CompilerServices;
using XciMount.Formats.Ncz.Solid;
using static XciMount.Tests.Formats.Solid.SolidSample;

namespace XciMount.Tests.Formats.Solid;

public sealed class SolidPoolTests
{
    // Long enough for one restart point.
    private static readonly SolidSample s_sample = Pack(new byte[5 * MiB], windowLog: 17);

    private readonly ManualClock _clock = new();

    [Fact]
    public void IdleStreams_GiveBackMemoryAndSpaceFromTheOldest_AndCanBeReadAgain()
    {
        SolidUsage one = ReadMany(1, new SolidPool(_clock, default))[0].Storage.Usage;
        SolidPool pool = new(_clock, new SolidUsage(one.MemoryBytes, 2 * one.TemporaryBytes));
        OpenSample[] streams = ReadMany(6, pool);
        Assert.All(streams, stream => Assert.Equal(one, stream.Storage.Usage));

        _clock.PassAndRing(TimeSpan.FromSeconds(5));
        SolidUsage[] expected = [default, default, one with { MemoryBytes = 0 }, one, one, one];
        Assert.Equal(expected, streams.Select(stream => stream.Storage.Usage));
        Assert.All(streams, stream => stream.ReadEnd());
    }

    [Fact]
    public void TimerThatFindsNoMemory_EndsNothing()
    {
        OpenSample[] streams = ReadMany(3, new SolidPool(_clock, default));
        _clock.IsMemoryOut = true;

        Assert.Null(Record.Exception(() => _clock.PassAndRing(TimeSpan.FromSeconds(1))));
        GC.KeepAlive(streams);
    }

    [Fact]
    public void QuickWalkThroughALibrary_KeepsFewFilesAndDecoders()
    {
        OpenSample[] streams = ReadMany(60, new SolidPool(_clock, new SolidUsage(MemoryBytes: 0, TemporaryBytes: long.MaxValue)));
        Assert.Equal(SolidPool.MostStreams, streams.Count(stream => stream.TemporaryBytes > 0));
        Assert.Equal(8, streams.Count(stream => stream.Storage.Usage.MemoryBytes > 0));
    }

    [Fact]
    public void StreamsThatAreLetGo_AreNotKeptAlive()
    {
        SolidPool pool = new(_clock, new SolidUsage(long.MaxValue, long.MaxValue));
        WeakReference[] images = ReadAndLetGo(pool);
        GC.Collect();
        Assert.All(images, image => Assert.False(image.IsAlive));
        GC.KeepAlive(pool);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference[] ReadAndLetGo(SolidPool pool) => [.. ReadMany(4, pool).Select(stream => new WeakReference(stream))];

    private static OpenSample[] ReadMany(int count, SolidPool pool)
    {
        OpenSample[] streams = [.. Enumerable.Range(0, count).Select(_ => s_sample.Open(pool))];
        Array.ForEach(streams, stream => stream.ReadEnd());
        return streams;
    }

    /// <summary>Moves a tick with each look at it, and rings its last timer when told to.</summary>
    private sealed class ManualClock : TimeProvider
    {
        private long _now;
        private TimerCallback? _due;

        public bool IsMemoryOut { get; set; }

        public override long GetTimestamp() => ++_now;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            _due = IsMemoryOut ? throw new InsufficientMemoryException() : callback;
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, period);
        }

        public void PassAndRing(TimeSpan time)
        {
            _now += (long)(time.TotalSeconds * TimestampFrequency);
            _due!(null);
        }
    }
}

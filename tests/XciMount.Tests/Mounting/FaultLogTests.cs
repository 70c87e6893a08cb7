using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Mounting;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Mounting;

public sealed class FaultLogTests : ImageTest
{
    private static readonly ImageException s_outage = DamagedDataException.Passing("the drive is gone", "Plug it in.");

    private readonly List<string> _lines = [];
    private readonly Clock _clock = new();
    private readonly FaultLog _log;

    public FaultLogTests()
    {
        BuiltNca nca = Samples.DataNca(SectionSpec.RomFs(new() { { "a", "a" } })).Build();
        _log = new FaultLog(Open(Samples.Package(nca.Entries)), _lines.Add, _clock);
    }

    [Fact]
    public void PassingFault_IsToldAgainLater_AndALastingOneNever()
    {
        for (int outage = 1; outage <= 3; outage++, _clock.Now += FaultLog.PassingMemory)
        {
            _log.Report(ImageTree.RootId, s_outage);
            _log.Report(ImageTree.RootId, s_outage);
            _log.Report(ImageTree.RootId, new SparseHoleException());
            Assert.Equal(outage + 1, _lines.Count);
        }
    }

    [Fact]
    public void LongOutage_TakesBoundedLines_AndLeavesRoomForDamage()
    {
        for (ulong node = 1; node <= 2 * FaultLog.MostLasting; node++)
        {
            _log.Report(node, s_outage);
        }

        Assert.Equal(FaultLog.MostPassing + 1, _lines.Count);
        _log.Report(ImageTree.RootId, new SparseHoleException());
        Assert.Contains("not stored", _lines[^1]);
    }

    [Fact]
    public void QueueWhoseWriterIsBlocked_CountsWhatItDrops()
    {
        using ManualResetEventSlim isWriting = new();
        using ManualResetEventSlim mayWrite = new();
        DetachedLog queue = new(line =>
        {
            isWriting.Set();
            mayWrite.Wait();
            _lines.Add(line);
        });
        queue.Add("first");
        isWriting.Wait();
        for (int number = 0; number < DetachedLog.MostLines + 7; number++)
        {
            queue.Add("more");
        }

        mayWrite.Set();
        Assert.True(queue.Finish(TimeSpan.FromMinutes(3)));
        Assert.Equal(DetachedLog.MostLines + 2, _lines.Count);
        Assert.StartsWith("7 more faults", _lines[^1]);
    }

    private sealed class Clock : TimeProvider
    {
        public TimeSpan Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.Ticks;
    }
}

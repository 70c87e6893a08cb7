using XciMount.CardWriter;
using XciMount.Jobs;
using XciMount.Tests.Support;
using static XciMount.Tests.Formats.Solid.SolidSample;

namespace XciMount.Tests.Formats.Solid;

/// <summary>What reads of a solid stream cost in passes and in temporary space.</summary>
public sealed class SolidCostTests
{
    private const int Length = 144 * MiB;

    // The window of level 3, which gives a restart point every 32 MiB.
    private static readonly Lazy<SolidSample> s_sample = new(() => Pack(FarRepeats(Length, 21), windowLog: 21));

    [Fact]
    public void WindowOfNszsDefaultLevel_TakesATenthAndBoundsEachRead()
    {
        const int Large = 280 * MiB;
        using OpenSample stream = Pack(FarRepeats(Large, 23), windowLog: 23).Open();
        stream.ReadEnd();
        Assert.InRange(stream.Passes, 1, 1.001);
        foreach (int offset in (int[])[255 * MiB, 258 * MiB, 129 * MiB, 127 * MiB, 0])
        {
            stream.Storage.DropCursors();
            Assert.InRange(stream.PassesOf(() => stream.AssertRead(offset, 70_000)) * Large, 1, 132 * MiB);
        }

        Assert.InRange(stream.TemporaryBytes, 16 * MiB, Large / 10);
    }

    [Fact]
    public async Task CopyInOrderByManyThreads_WithHashesFromTheStart_TakesTwoPassesAndATenth()
    {
        const int Piece = 256 << 10;
        const int DataStart = MiB;
        using OpenSample stream = s_sample.Value.Open(new SideThread("unpack").Offer);
        stream.ReadEnd();
        int next = DataStart - Piece;
        await Meters.OnThreads(4, _ =>
        {
            for (int offset; (offset = Interlocked.Add(ref next, Piece)) < Length;)
            {
                stream.AssertRead(offset / 512, Piece / 512);
                stream.AssertRead(offset, Piece);
            }
        });

        Assert.InRange(stream.Passes, 1.5, 2.01);
        Assert.InRange(stream.TemporaryBytes, 1, Length / 10);
    }

    [Fact]
    public void ReaderThatFallsFarBehindTheOthers_CostsNoRestart()
    {
        using OpenSample stream = s_sample.Value.Open();
        for (int piece = 0; piece < 60; piece++)
        {
            stream.AssertRead(piece * MiB, piece == 20 ? 100 : MiB);
        }

        Assert.Equal(0, stream.PassesOf(() => stream.AssertRead(20 * MiB, MiB)));
    }

    [Fact]
    public void ManyPassesInOrder_StayWithinATenth()
    {
        const int Short = 24 * MiB;
        using OpenSample stream = (s_sample.Value with { Plain = s_sample.Value.Plain[..Short] }).Open();
        for (int pass = 0; pass < 12; pass++)
        {
            stream.AssertReadsInOrder(0, Short);
        }

        Assert.InRange(stream.TemporaryBytes, 0, Short / 10);
    }

    [Fact]
    public void CopyInReverse_TakesFewPassesAndATenth()
    {
        using OpenSample stream = s_sample.Value.Open();
        Copy(stream, Files().Reverse());
        Assert.InRange(stream.Passes, 1, 4.5);
        Assert.InRange(stream.TemporaryBytes, 1, Length / 10);
    }

    [Theory]
    [InlineData("shuffled")]
    [InlineData("strided")]
    [InlineData("in turns")]
    public void CopyOfSmallFilesInNoOrder_TakesABoundedNumberOfPasses(string order)
    {
        int[] files = [.. Files()];
        new Random(1).Shuffle(files);
        using OpenSample stream = s_sample.Value.Open();
        Copy(stream, order switch
        {
            "strided" => files.OrderBy(offset => (offset % (12 * MiB), offset)),
            "in turns" => files.OrderBy(offset => (offset % (16 * MiB), -offset)),
            _ => files,
        });
        Assert.InRange(stream.Passes, 1, 12);
    }

    [Fact]
    public void CopyThatShufflesEachFolder_ReusesItsSpace()
    {
        using OpenSample stream = s_sample.Value.Open();
        Random random = new(1);
        Copy(stream, Files().OrderBy(offset => (offset / (65 * MiB), random.Next())));
        Assert.InRange(stream.Passes, 1, 12);
        Assert.InRange(stream.TemporaryBytes, 32 * MiB, Length / 10 + 2 * 33 * MiB);
    }

    [Fact]
    public void DataThatDidNotShrink_IsReadInPlaceInAnyOrder()
    {
        using OpenSample stream = Pack(MadeUp.Bytes(Length), windowLog: 21).Open();
        int[] files = [.. Files()];
        new Random(1).Shuffle(files);
        stream.ReadEnd();
        Copy(stream, files);
        Assert.InRange(stream.Passes, 1, 2.01);
        Assert.InRange(stream.TemporaryBytes, 1, Length / 10);
    }

    [Fact]
    public void WindowOfLevel22_IsUnpackedOnceIntoTheFileAndFreesItsMemory()
    {
        const int Short = 40 * MiB;
        using OpenSample stream = Pack(FarRepeats(Short, 25), windowLog: 27).Open();
        Copy(stream, Files().Where(offset => offset < Short).Reverse());
        Assert.InRange(stream.Passes, 1, 1.001);
        Assert.Equal(Short, stream.TemporaryBytes);
        Assert.InRange(stream.Storage.Usage.MemoryBytes, 0, 1000);
    }

    [Fact]
    public async Task NearRead_DoesNotWaitForAFarOne()
    {
        using OpenSample stream = s_sample.Value.Open();
        using ManualResetEventSlim isFar = new();
        using ManualResetEventSlim mayGoOn = new();
        stream.BeforeRead = end =>
        {
            if (end > s_sample.Value.Packed.Length / 2)
            {
                isFar.Set();
                mayGoOn.Wait();
            }
        };
        Task far = Meters.OnThreads(1, _ => stream.ReadEnd());
        isFar.Wait();
        try
        {
            await Meters.OnThreads(1, _ => stream.AssertRead(40 * MiB, 100)).WaitAsync(TimeSpan.FromMinutes(1));
        }
        finally
        {
            mayGoOn.Set();
        }

        await far;
    }

    [Fact]
    public async Task MoreRandomReadersThanCursors_AllGetTheRightBytes()
    {
        using OpenSample stream = s_sample.Value.Open(new SideThread("unpack").Offer);
        await Meters.OnThreads(7, seed =>
        {
            Random random = new(seed);
            for (int turn = 0; turn < 40; turn++)
            {
                stream.AssertRead(random.Next(Length - 2 * MiB), random.Next(2 << random.Next(21)));
            }
        });
    }

    private static IEnumerable<int> Files() => Enumerable.Range(0, Length >> 16).Select(index => index << 16);

    private static void Copy(OpenSample stream, IEnumerable<int> files)
    {
        foreach (int offset in files)
        {
            stream.AssertRead(offset, 1 << 16);
        }
    }
}

using XciMount.Faults;
using XciMount.Jobs;
using XciMount.Tests.Support;
using static XciMount.Tests.Formats.Solid.SolidSample;

namespace XciMount.Tests.Formats.Solid;

/// <summary>Decoding ahead of a reader who goes in order.</summary>
public sealed class SolidLeadTests
{
    private const int Length = 64 * MiB;

    private static readonly SolidSample s_sample = Pack(FarRepeats(Length, 21), windowLog: 21);

    [Theory]
    [InlineData(3, 0)]
    [InlineData(10, 5)]
    [InlineData(40, 12)]
    [InlineData(60, 4)]
    public void ReaderInOrder_EarnsALeadOfHalfItsBytes_UpToALimitAndTheEnd(int mebibytesRead, int mebibytesAhead)
    {
        using OpenSample stream = s_sample.Open();
        stream.AssertReadsInOrder(0, mebibytesRead * MiB);
        Assert.Equal(mebibytesRead + mebibytesAhead, stream.Passes * Length / MiB, tolerance: 1);
    }

    [Fact]
    public void ScatteredReads_EarnNone()
    {
        int offers = 0;
        using OpenSample stream = s_sample.Open(runAside: _ => offers++);
        for (int offset = 0; offset < Length - MiB; offset += 6 * MiB)
        {
            stream.AssertRead(offset, MiB);
        }

        Assert.Equal(0, offers);
    }

    [Fact]
    public void FullLead_LeavesWhatWasReadLastInMemory()
    {
        using OpenSample stream = s_sample.Open();
        stream.AssertReadsInOrder(0, 40 * MiB);
        Assert.Equal(0, stream.PassesOf(() => stream.AssertRead(32 * MiB, MiB)));
    }

    [Fact]
    public void DriveFaultAhead_FailsOnlyTheReadsThatNeedThoseBytes_AndIsNotKept()
    {
        int faults = 0;
        using OpenSample stream = s_sample.Open();
        stream.BeforeRead = end =>
        {
            if (end > s_sample.Packed.Length / 2)
            {
                faults++;
                throw OpenSample.DriveFault();
            }
        };
        stream.AssertReadsInOrder(0, 30 * MiB);
        Assert.InRange(faults, 1, 3);
        Assert.True(Assert.Throws<DamagedDataException>(() => stream.AssertRead(34 * MiB, MiB)).IsPassing);

        stream.BeforeRead = null;
        stream.AssertReadsInOrder(30 * MiB, Length);
    }

    [Fact]
    public void DamageAhead_FailsOnlyTheReadsBehindIt()
    {
        using OpenSample stream = (s_sample with { Packed = s_sample.Packed[..(s_sample.Packed.Length / 2)] }).Open();
        stream.AssertReadsInOrder(0, 31 * MiB);
        Assert.False(Assert.Throws<DamagedDataException>(() => stream.AssertRead(33 * MiB, MiB)).IsPassing);
    }

    [Fact]
    public async Task StreamClosedWhileItsLeadWaitsForTheDrive_IsDecodedNoFurther()
    {
        Action lead = null;
        OpenSample stream = s_sample.Open(runAside: work => lead = work);
        stream.AssertReadsInOrder(0, 30 * MiB);
        using ManualResetEventSlim isWaiting = new();
        using ManualResetEventSlim mayGoOn = new();
        int reads = 0;
        stream.BeforeRead = _ =>
        {
            reads++;
            isWaiting.Set();
            mayGoOn.Wait();
        };
        Task decoding = Meters.OnThreads(1, _ => lead());
        isWaiting.Wait();

        stream.Dispose();
        mayGoOn.Set();
        await decoding;
        Assert.Equal(1, reads);
    }

    [Fact]
    public async Task ReadersInOrderAtSeveralPlaces_WithTheRealThread_AllGetTheRightBytes()
    {
        using OpenSample stream = s_sample.Open(new SideThread("unpack").Offer);
        await Meters.OnThreads(6, number => stream.AssertReadsInOrder(number * 9 * MiB + number, Length));
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Ncz.Solid;
using XciMount.Storage;
using static XciMount.Tests.Formats.Solid.SolidSample;

namespace XciMount.Tests.Formats.Solid;

public sealed class SolidDecodingTests
{
    private static readonly Lazy<SolidSample> s_sample = new(() => Pack(FarRepeats(24 * MiB, 18), windowLog: 18));

    // Text makes a block take over the Huffman and sequence tables of the one before it.
    [Theory]
    [InlineData(3)]
    [InlineData(18)]
    [InlineData(22)]
    public void AnotherDecoder_CanTakeOverAfterAnyBlock(int level)
    {
        Random random = new(level);
        byte[] text = [.. Enumerable.Range(0, 120_000).SelectMany(_ => System.Text.Encoding.ASCII.GetBytes($"w{random.Next(3000)} "))];
        byte[] plain = [.. text, .. MadeUp.Bytes(300_000), .. new byte[300_000], .. FarRepeats(300_000, 17), .. text[..200_000]];
        MemoryStorage packed = new(Pack(plain, windowLog: 17, level, hasChecksum: true).Packed);
        using SolidShelf shelf = new();
        SolidCursor cursor = new(packed, plain.Length);
        byte[] unpacked = new byte[plain.Length];
        while (cursor.Position < plain.Length)
        {
            int start = (int)cursor.Position;
            cursor.Publish(cursor.Decode());
            cursor.Copy(start, unpacked.AsSpan(start));

            // The old decoder goes on, so that a table left pointing into it would be the wrong one.
            using SolidCursor old = cursor;
            cursor = SolidCursor.Restore(packed, plain.Length, old.Save(shelf), shelf);
            while (old.Position < plain.Length)
            {
                old.Publish(old.Decode());
            }
        }

        using (cursor)
        {
            Assert.True(plain.AsSpan().SequenceEqual(unpacked));
            Assert.Equal(0, cursor.Decode().Size);
        }
    }

    [Fact]
    public void FramesOfGrowingWindows_WithSkippedOnesBetween_ReadAsOne()
    {
        byte[] skipped = [0x50, 0x2A, 0x4D, 0x18, 3, 0, 0, 0, 1, 2, 3];
        SolidSample[] frames =
        [
            Pack(FarRepeats(9 * MiB + 1, 18), windowLog: 18, hasChecksum: true),
            Pack([], windowLog: 18),
            Pack(FarRepeats(17 * MiB + 5, 24), windowLog: 24),
            Pack(FarRepeats(999, 10), windowLog: 10),
        ];
        SolidSample joined = new(
            frames.Aggregate((byte[])[], (all, frame) => [.. all, .. frame.Plain]),
            frames.Aggregate((byte[])[], (all, frame) => [.. all, .. skipped, .. frame.Packed]));
        using OpenSample stream = joined.Open();
        stream.AssertRead(0, joined.Plain.Length);
        stream.Storage.DropCursors();
        stream.AssertRead(8 * MiB, joined.Plain.Length - 8 * MiB);
    }

    [Fact]
    public void DriveThatFailsNowAndThen_CostsOnlyTheReadsThatMeetIt()
    {
        using OpenSample stream = s_sample.Value.Open();
        int reads = 0;
        stream.BeforeRead = _ => _ = ++reads % 7 == 0 ? throw OpenSample.DriveFault() : 0;
        int faults = 0;
        while (Record.Exception(stream.ReadEnd) is { } fault)
        {
            Assert.True(Assert.IsType<DamagedDataException>(fault).IsPassing);
            Assert.InRange(++faults, 1, 100);
        }

        Assert.InRange(faults, 5, 100);
        Assert.InRange(stream.Passes, 1, 1.001);
    }

    [Fact]
    public void StreamThatIsCutOff_ServesAllBeforeTheCutAndFailsAtOnceBehindIt()
    {
        byte[] packed = s_sample.Value.Packed;
        using OpenSample stream = (s_sample.Value with { Packed = packed[..(packed.Length / 4 * 3)] }).Open();
        Assert.Contains("ends early", Assert.Throws<DamagedDataException>(stream.ReadEnd).Cause);

        stream.Storage.DropCursors();
        Assert.Equal(0, stream.PassesOf(() => Assert.Throws<DamagedDataException>(stream.ReadEnd)));
        stream.AssertRead(0, 17 * MiB);
    }

    [Fact]
    public void MatchFromBeyondTheWindow_IsRefusedThoughTheRingStillHoldsIt()
    {
        const int WindowDescriptor = 5;
        SolidSample sample = Pack(FarRepeats(2 * MiB, 20), windowLog: 20);
        sample.Packed[WindowDescriptor] = (18 - 10) << 3;
        using OpenSample stream = sample.Open();
        stream.AssertRead(0, MiB / 2);
        Assert.Contains("is corrupt", Assert.Throws<DamagedDataException>(stream.ReadEnd).Cause);
    }
}

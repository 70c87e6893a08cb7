using K4os.Compression.LZ4;
using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Formats;

/// <summary>What reads that start or end inside an LZ4 run cost.</summary>
public sealed class CompressedStorageTests
{
    private const int Run = 0x4000;
    private const int RunCount = 12;

    private static readonly byte[] s_plain = MadeUp.Compressible(RunCount * Run);

    private readonly SectorCache _cache = new(1 << 20);

    [Theory]
    [InlineData(1, 4 * Run)]
    [InlineData(Run - 1, 4 * Run + 2)]
    [InlineData(Run, 5 * Run - 1)]
    [InlineData(7 * Run + 77, 5 * Run - 77)]
    public void LargeRead_TakesOneReadBelow_AndLeavesTheCacheEmpty(int offset, int length)
    {
        CompressedStorage storage = Open(out RecordingStorage stored);
        Assert.Equal(s_plain.AsSpan(offset, length).ToArray(), Read(storage, offset, length));
        Assert.Single(stored.Reads);
        Assert.Equal(0, _cache.Bytes);
    }

    [Fact]
    public void SmallReadsOfOneRun_UnpackItOnce()
    {
        CompressedStorage storage = Open(out RecordingStorage stored);
        for (int offset = Run; offset < 2 * Run; offset += 0x1000)
        {
            Assert.Equal(s_plain.AsSpan(offset, 0x1000).ToArray(), Read(storage, offset, 0x1000));
        }

        Assert.Single(stored.Reads);
    }

    [Fact]
    public void RunThatUnpacksTooShort_FailsEachLargeReadThatTouchesIt()
    {
        CompressedStorage storage = Open(out _, shortRun: 5);
        Assert.Throws<DamagedDataException>(() => Read(storage, 1, 5 * Run));
        Assert.Throws<DamagedDataException>(() => Read(storage, 6 * Run - 1, 5 * Run));
        Assert.Equal(s_plain.AsSpan(1, 5 * Run - 1).ToArray(), Read(storage, 1, 5 * Run - 1));
    }

    private static byte[] Read(CompressedStorage storage, int offset, int length)
    {
        byte[] bytes = new byte[length];
        storage.Read(offset, bytes);
        return bytes;
    }

    private CompressedStorage Open(out RecordingStorage stored, int shortRun = -1)
    {
        List<byte> packed = [];
        byte[] entries = new byte[RunCount * CompressedStorage.EntrySize];
        byte[] block = new byte[LZ4Codec.MaximumOutputSize(Run)];
        for (int run = 0; run < RunCount; run++)
        {
            int size = LZ4Codec.Encode(s_plain.AsSpan(run * Run, run == shortRun ? Run - 1 : Run), block);
            Span<byte> entry = entries.AsSpan(run * CompressedStorage.EntrySize);
            BitConverter.TryWriteBytes(entry, (long)run * Run);
            BitConverter.TryWriteBytes(entry[8..], (long)packed.Count);
            entry[0x10] = (byte)CompressedKind.Lz4;
            BitConverter.TryWriteBytes(entry[0x14..], size);
            packed.AddRange(block.AsSpan(0, size));
        }

        byte[] table = BucketTreeWriter.Write(entries, CompressedStorage.EntrySize, s_plain.Length);
        TableLocation location = new(0, table.Length, RunCount);
        BucketTree tree = new("the table", new MemoryStorage(table), location, CompressedStorage.EntrySize, new SectorCache(1 << 20));
        stored = new RecordingStorage([.. packed]);
        return new CompressedStorage(tree, stored, _cache);
    }
}

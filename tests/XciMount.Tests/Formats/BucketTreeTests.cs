using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Storage;

namespace XciMount.Tests.Formats;

public sealed class BucketTreeTests
{
    private const int RunLength = 48;

    // A bucket holds 1,023 subsections, 818 relocations or 682 compressed runs, and an offset node 2,046 buckets.
    [Theory]
    [InlineData(0x14, 1)]
    [InlineData(0x14, 818)]
    [InlineData(0x14, 819)]
    [InlineData(0x10, 1023 * 5)]
    [InlineData(0x18, 682 * 2046)]
    [InlineData(0x18, (682 * 2046) + 1)]
    [InlineData(0x14, (818 * 2046) + 1)]
    [InlineData(0x10, (1023 * 2046) + 1)]
    [InlineData(0x18, (682 * 4091) + 1)]
    public void TableOfAnyShape_FindsTheEntriesAtBothEndsOfEachBucket(int entrySize, int count)
    {
        byte[] entries = new byte[count * entrySize];
        for (int index = 0; index < count; index++)
        {
            BitConverter.TryWriteBytes(entries.AsSpan(index * entrySize), (long)index * RunLength);
            BitConverter.TryWriteBytes(entries.AsSpan(((index + 1) * entrySize) - 4), index);
        }

        byte[] table = BucketTreeWriter.Write(entries, entrySize, (long)count * RunLength);
        BucketTree tree =
            new("the table", new MemoryStorage(table), new TableLocation(0, table.Length, count), entrySize, new SectorCache(1 << 20));

        byte[] found = new byte[entrySize];
        int perBucket = 0x3FF0 / entrySize;
        for (int first = 0; first < count; first += perBucket)
        {
            int last = Math.Min(first + perBucket, count) - 1;
            foreach ((int index, int skip) in ((int, int)[])[(first, 0), ((first + last) / 2, 5), (last, RunLength - 1)])
            {
                Assert.Equal((index + 1L) * RunLength, tree.Find(((long)index * RunLength) + skip, found));
                Assert.Equal(index, BitConverter.ToInt32(found, entrySize - 4));
            }
        }

        Assert.Throws<DamagedDataException>(() => tree.Find((long)count * RunLength, found));
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Mounting;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Mounting;

public sealed class ReadAheadTests : ImageTest
{
    private const int KernelRead = 128 << 10;

    private static readonly byte[] s_content = MadeUp.Bytes((3 << 20) + 12_345, seed: 1);
    private static readonly BuiltNca s_nca = Samples.DataNca(SectionSpec.RomFs(new() { { "a", "a" }, { "big", s_content } })).Build();
    private static readonly BuiltImage s_image = Samples.Package(s_nca.Entries);

    [Theory]
    [InlineData(KernelRead, 0)]
    [InlineData(KernelRead, 4096)]
    [InlineData(50_001, 7)]
    [InlineData(1 << 20, 0)]
    [InlineData(4096, 0)]
    public void ReadsInOrder_GiveTheFile(int size, int start)
    {
        (ReadAhead reader, ulong file) = OpenBig(s_image.ToArray());
        Assert.Equal(s_content[start..], ReadInOrder(reader, file, start, size));
        Assert.Empty(Read(reader, file, s_content.Length, size));
    }

    [Fact]
    public void ReadInARun_WasLoadedBeforeItIsAskedFor()
    {
        (ReadAhead reader, ulong file) = OpenBig(s_image.ToArray());
        Read(reader, file, 0, KernelRead);
        Read(reader, file, KernelRead, KernelRead);

        // The image is gone, so these bytes can only come from a window.
        File.WriteAllBytes(PathFor("image"), []);
        Assert.Equal(s_content[(2 * KernelRead)..(3 * KernelRead)], Read(reader, file, 2 * KernelRead, KernelRead));
        Assert.Throws<DamagedDataException>(() => Read(reader, file, 2 << 20, KernelRead));
    }

    [Fact]
    public void DamagedBlock_FailsOnlyTheReadThatHoldsIt()
    {
        const int Damaged = (1 << 20) + 200_000;
        (ReadAhead reader, ulong file) = OpenBig(s_image.Damaged(s_image.OffsetOf(s_nca.Sections[0], "big", Damaged)));
        for (int offset = 0; offset < s_content.Length; offset += KernelRead)
        {
            if (offset / KernelRead == Damaged / KernelRead)
            {
                Assert.Throws<DamagedDataException>(() => Read(reader, file, offset, KernelRead));
            }
            else
            {
                Assert.Equal(s_content[offset..Math.Min(offset + KernelRead, s_content.Length)], Read(reader, file, offset, KernelRead));
            }
        }
    }

    [Fact]
    public async Task MoreReadersThanRuns_EachGetTheirBytes()
    {
        (ReadAhead reader, ulong file) = OpenBig(s_image.ToArray());
        await Meters.OnThreads(12, number =>
            Assert.Equal(s_content[(number * 200_000)..], ReadInOrder(reader, file, number * 200_000, KernelRead)));
    }

    [Fact]
    public void LongRead_LeavesTheSectorCacheAlmostEmpty()
    {
        ImageTree tree = Open(s_image);
        ReadInOrder(new ReadAhead(tree), Big(tree), 0, KernelRead);
        Assert.InRange(tree.Library.Context.Cache.Bytes, 1, 256 << 10);
    }

    private static ulong Big(ImageTree tree) => tree.Walk().Single(at => at.Path.EndsWith("/big", StringComparison.Ordinal)).Node.Id;

    private static byte[] ReadInOrder(ReadAhead reader, ulong file, int start, int size) =>
        [.. Enumerable.Range(0, (s_content.Length - start + size - 1) / size).SelectMany(n => Read(reader, file, start + n * size, size))];

    private static byte[] Read(ReadAhead reader, ulong file, long offset, int size)
    {
        RecordingReply reply = new();
        reader.Read(file, offset, new byte[size], reply);
        return Assert.Single(reply.Sent);
    }

    private (ReadAhead Reader, ulong File) OpenBig(byte[] image)
    {
        File.WriteAllBytes(PathFor("image"), image);
        ImageTree tree = Open(Options(PathFor("image")));
        return (new ReadAhead(tree), Big(tree));
    }
}

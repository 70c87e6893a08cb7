using XciMount.CardWriter;
using XciMount.Extraction;
using XciMount.Tests.Support;
using Extent = XciMount.Tree.Extent;

namespace XciMount.Tests.Extraction;

public sealed class PartFileTests : ExtractorTestBase
{
    private const int Chunk = PartFile.ChunkSize;

    private static readonly byte[] s_bytes = MadeUp.Bytes(4 * Chunk);

    private readonly RecordingStorage _storage = new(s_bytes);

    [Theory]
    [InlineData(0, 2 * Chunk, new[] { Chunk, Chunk })]
    [InlineData(0x200, 2 * Chunk, new[] { Chunk - 0x200, Chunk, 0x200 })]
    [InlineData(2 * Chunk - 1, Chunk + 1, new[] { 1, Chunk })]
    [InlineData(Chunk - 1, Chunk, new[] { Chunk })]
    [InlineData(77, 0, new int[0])]
    public void FileOfSeveralChunks_IsCutAtRoundOffsetsOfItsStorage(int offset, int size, int[] reads)
    {
        PartFile part = Start(offset, size);
        Assert.Equal(size, part.Unclaimed);
        Assert.Equal(reads, CopyAll(part));

        Assert.True(part.Finish());
        Assert.Equal(reads, _storage.Reads.Select(read => read.Length));
        Assert.Equal(s_bytes.AsSpan(offset, size).ToArray(), File.ReadAllBytes(At("out/file")));
    }

    [Fact]
    public void AbandonedFile_GivesNoMoreChunks()
    {
        PartFile part = Start(Chunk - 1, 2 * Chunk);
        part.Abandon();
        Assert.Empty(CopyAll(part));
        Assert.False(part.Finish());
    }

    private static List<int> CopyAll(PartFile part)
    {
        List<int> lengths = [];
        while (part.CopyChunk(new byte[Chunk], new CopyPace()) is > 0 and int length)
        {
            lengths.Add(length);
        }

        return lengths;
    }

    private PartFile Start(int offset, int size) => new(
        new PlannedFile(Destination.OpenTop(At("out")), "file", Time: 0, new Extent(_storage, offset, size, Position: 0)),
        At("out/part"),
        replaces: false);
}

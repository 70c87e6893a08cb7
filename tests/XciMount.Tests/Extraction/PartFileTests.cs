using XciMount.CardWriter;
using XciMount.Extraction;
using XciMount.Storage;
using Extent = XciMount.Tree.Extent;

namespace XciMount.Tests.Extraction;

public sealed class PartFileTests : ExtractorTestBase
{
    private const int Chunk = PartFile.ChunkSize;

    private static readonly byte[] s_bytes = MadeUp.Bytes(4 * Chunk);

    [Theory]
    [InlineData(0x4000, 0, 2 * Chunk, new[] { Chunk, Chunk })]
    [InlineData(0x4000, 0x8200, 2 * Chunk, new[] { Chunk - 0x200, Chunk, 0x200 })]
    [InlineData(2 * Chunk, 2 * Chunk - 1, Chunk + 1, new[] { 1, Chunk })]
    [InlineData(0x4000, 0x200, Chunk, new[] { Chunk })]
    [InlineData(0x4000, 77, 0, new int[0])]
    [InlineData(null, 0x200, 2 * Chunk, new[] { Chunk, Chunk })]
    public void FileOfSeveralChunks_IsCutWhereBlocksOfItsStorageEnd(int? blockSize, int offset, int size, int[] chunks)
    {
        PartFile part = Start(blockSize, offset, size);
        Assert.Equal(size, part.Unclaimed);
        Assert.Equal(chunks, CopyAll(part));

        Assert.True(part.Finish());
        Assert.Equal(s_bytes[offset..(offset + size)], File.ReadAllBytes(At("out/file")));
    }

    [Fact]
    public void AbandonedFile_GivesNoMoreChunks()
    {
        PartFile part = Start(blockSize: Chunk, offset: Chunk - 1, size: 2 * Chunk);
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

    private PartFile Start(int? blockSize, int offset, int size)
    {
        IStorage storage = blockSize is null ? new MemoryStorage(s_bytes) : new Blocks(blockSize.Value);
        PlannedFile file = new(Destination.OpenTop(At("out")), "file", Time: 0, new Extent(storage, offset, size, Position: 0));
        return new PartFile(file, At("out/part"), replaces: false);
    }

    private sealed class Blocks(int size) : BlockStorage(s_bytes.Length, size, new SectorCache(0), CacheTier.Data)
    {
        public override void Load(long index, Span<byte> destination) =>
            s_bytes.AsSpan((int)index * BlockSize, destination.Length).CopyTo(destination);
    }
}

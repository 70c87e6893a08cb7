using K4os.Compression.LZ4;

namespace XciMount.CardWriter;

internal sealed class CompressionLayer
{
    private const byte Stored = 0;
    private const byte Zeros = 1;
    private const byte Lz4 = 3;

    private readonly List<Block> _blocks = [];
    private readonly int _blockSize;

    public CompressionLayer(Blob plain, CompressionSpec spec, byte[] header)
    {
        _blockSize = spec.BlockSize;
        var stored = new Layout();
        byte[] packed = new byte[LZ4Codec.MaximumOutputSize(_blockSize)];
        foreach (ReadOnlyMemory<byte> chunk in plain.Chunks(_blockSize))
        {
            (byte kind, byte[] bytes) = !chunk.Span.ContainsAnyExcept((byte)0) ? (Zeros, [])
                : LZ4Codec.Encode(chunk.Span, packed) is var size && size < chunk.Length ? (Lz4, packed[..size])
                : (Stored, chunk.ToArray());
            _blocks.Add(new Block((long)_blocks.Count * _blockSize, stored.Add(bytes, 16), kind, bytes.Length));
        }

        byte[] table = BucketTreeWriter.Write(_blocks, 0x18, plain.Length, (entries, at, block) =>
        {
            entries.Put64(at, block.Offset);
            entries.Put64(at + 8, block.Physical);
            entries[at + 16] = block.Kind;
            entries.Put32(at + 20, block.Kind == Zeros ? Math.Min(_blockSize, plain.Length - block.Offset) : block.Size);
        });
        Data.Add(stored.Mutated(spec.MutateData));
        BucketTreeWriter.Describe(header, 0x178, Data.Add(table.Mutated(spec.MutateTable), 16), table.Length, _blocks.Count);
    }

    public Layout Data { get; } = new();

    /// <summary>The stored bytes of all blocks that the range touches.</summary>
    public Extent Touching(Extent range) => Span(range.Offset / _blockSize, range.End.RoundUp(_blockSize) / _blockSize);

    /// <summary>The stored bytes of the blocks that lie wholly in the range.</summary>
    public Extent Inside(Extent range) => Span(range.Offset.RoundUp(_blockSize) / _blockSize, range.End / _blockSize);

    private Extent Span(long first, long end)
    {
        if (first >= end)
        {
            return default;
        }

        long start = _blocks[(int)first].Physical;
        Block last = _blocks[(int)end - 1];
        return new Extent(start, last.Physical + last.Size - start);
    }

    private readonly record struct Block(long Offset, long Physical, byte Kind, int Size);
}

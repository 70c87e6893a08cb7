using System.Buffers.Binary;
using ZstdSharp;

namespace XciMount.CardWriter;

/// <summary>How to turn an NCA into an NCZ.</summary>
/// <param name="BlockSizeLog2">Null for one solid stream.</param>
public sealed record NczSpec(int? BlockSizeLog2)
{
    private const int KeptSize = 0x4000;

    public static NczSpec Solid { get; } = new(BlockSizeLog2: null);

    public static NczSpec Block { get; } = new(14);

    public int Level { get; init; } = 3;

    /// <summary>Gets the <c>NCZSECTN</c> table.</summary>
    public Action<byte[]>? MutateSectionTable { get; init; }

    /// <summary>Gets the <c>NCZBLOCK</c> header with its block sizes.</summary>
    public Action<byte[]>? MutateBlockTable { get; init; }

    /// <summary>Gets the Zstandard data.</summary>
    public Action<byte[]>? MutateData { get; init; }

    public ImageEntry Compress(BuiltNca nca)
    {
        if (nca.Data.Length <= KeptSize)
        {
            throw new ArgumentException("An NCZ needs an NCA of more than 0x4000 bytes.", nameof(nca));
        }

        List<CtrRun> runs =
            [.. nca.Sections.SelectMany(section => section?.Runs ?? []).Where(run => run.End > KeptSize).OrderBy(run => run.Offset)];
        Blob body = new CtrBlob(nca.Data.Slice(KeptSize, nca.Data.Length - KeptSize), KeptSize, nca.CtrKey, runs);
        var file = new Layout();
        file.Add(nca.Data.Slice(0, KeptSize));
        file.Add(SectionTable(runs, nca.CtrKey).Mutated(MutateSectionTable));
        Blob packed = BlockSizeLog2 is int log2 ? PackBlocks(body, log2, file) : PackSolid(body);
        file.Add(packed.Mutated(MutateData));
        return new ImageEntry(Path.ChangeExtension(nca.Name, "ncz"), file) { Nca = nca, IsCompressed = true };
    }

    /// <summary>Like the usual tools, this leaves meta NCAs and very small ones as they are.</summary>
    internal ImageEntry Apply(ImageEntry entry) =>
        entry is BuiltNca { Spec.Type: not NcaType.Meta, Data.Length: > KeptSize } nca ? Compress(nca) : entry;

    private static byte[] SectionTable(List<CtrRun> runs, byte[] key)
    {
        byte[] table = new byte[0x10 + (0x40 * runs.Count)];
        table.Put(0, "NCZSECTN");
        table.Put64(8, runs.Count);
        foreach ((int index, CtrRun run) in runs.Index())
        {
            int at = 0x10 + (0x40 * index);
            SectionCipher cipher = run.UpperCounter is null ? SectionCipher.None
                : run.IsSubsection ? SectionCipher.PatchCtr
                : SectionCipher.Ctr;
            table.Put64(at, run.Offset);
            table.Put64(at + 8, run.Size);
            table.Put64(at + 0x10, (long)cipher);
            table.Put(at + 0x20, key);
            BinaryPrimitives.WriteUInt64BigEndian(table.AsSpan(at + 0x30), run.UpperCounter ?? 0);
        }

        return table;
    }

    private Layout PackBlocks(Blob body, int log2, Layout file)
    {
        long count = body.Length.RoundUp(1 << log2) >> log2;
        byte[] table = new byte[0x18 + (4 * count)];
        table.Put(0, "NCZBLOCK");
        table.Put(8, [2, 1, 0, (byte)log2]);
        table.Put32(0xC, count);
        table.Put64(0x10, body.Length);
        using var compressor = new Compressor(Level);
        var blocks = new Layout();
        foreach ((int index, ReadOnlyMemory<byte> block) in body.Chunks(1 << log2).Index())
        {
            Span<byte> packed = compressor.Wrap(block.Span);
            byte[] stored = packed.Length < block.Length ? packed.ToArray() : block.ToArray();
            table.Put32(0x18 + (4 * index), stored.Length);
            blocks.Add(stored);
        }

        file.Add(table.Mutated(MutateBlockTable));
        return blocks;
    }

    private byte[] PackSolid(Blob body)
    {
        using var packed = new MemoryStream();
        using (var stream = new CompressionStream(packed, Level))
        {
            foreach (ReadOnlyMemory<byte> chunk in body.Chunks())
            {
                stream.Write(chunk.Span);
            }
        }

        return packed.ToArray();
    }
}

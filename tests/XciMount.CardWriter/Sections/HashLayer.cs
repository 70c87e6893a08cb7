using System.Numerics;
using System.Security.Cryptography;

namespace XciMount.CardWriter;

/// <summary>Puts hash levels before a section's data, and describes them in its header.</summary>
internal sealed class HashLayer
{
    private const int HashSize = 32;

    private readonly HashAlgorithmName _algorithm;

    public HashLayer(Blob data, SectionSpec spec, byte[] header)
    {
        _algorithm = spec.Hash is SectionHash.Sha3Table or SectionHash.Sha3Ivfc ? HashAlgorithmName.SHA3_256 : HashAlgorithmName.SHA256;
        switch (spec.Hash)
        {
            case SectionHash.None:
                Place(data, 1);
                break;
            case SectionHash.Sha256Table or SectionHash.Sha3Table:
                DataBlockSize = spec.BlockSize;
                AddTable(data, header);
                break;
            default:
                IReadOnlyList<int> blockSizes = spec.LevelBlockSizes ?? [.. Enumerable.Repeat(spec.BlockSize, 6)];
                DataBlockSize = blockSizes[^1];
                AddIvfc(data, blockSizes, header);
                break;
        }

        Section.Align(0x200);
    }

    public Layout Section { get; } = new();

    public List<Extent> Levels { get; } = [];

    public int DataBlockSize { get; } = 16;

    private void AddTable(Blob data, byte[] header)
    {
        byte[] table = HashBlocks(data, DataBlockSize, padded: false);
        header.Put(8, CryptographicOperations.HashData(_algorithm, table));
        header.Put32(0x28, DataBlockSize);
        header.Put32(0x2C, 2);
        Describe(header, 0x30, Place(table, 1));
        Describe(header, 0x40, Place(data, 0x200));
    }

    private void AddIvfc(Blob data, IReadOnlyList<int> blockSizes, byte[] header)
    {
        var levels = new Blob[blockSizes.Count];
        for (int i = levels.Length - 1; i >= 0; i--)
        {
            levels[i] = data;
            data = HashBlocks(data, blockSizes[i], padded: true);
        }

        if (data.Length != HashSize || levels.Length > 6 || !blockSizes.All(BitOperations.IsPow2))
        {
            throw new ArgumentException("IVFC takes up to six levels, with powers of two as block sizes, and a top level of one block.");
        }

        header.Put(8, "IVFC");
        header.Put32(0xC, 0x20000);
        header.Put32(0x10, HashSize);
        header.Put32(0x14, levels.Length + 1);
        for (int i = 0; i < levels.Length; i++)
        {
            Describe(header, 0x18 + (0x18 * i), Place(levels[i], blockSizes[i]));
            header.Put32(0x28 + (0x18 * i), BitOperations.Log2((uint)blockSizes[i]));
            Section.Align(blockSizes[i]);
        }

        header.Put(0xC8, data.ToArray());
    }

    private static void Describe(byte[] header, int field, Extent level)
    {
        header.Put64(field, level.Offset);
        header.Put64(field + 8, level.Size);
    }

    private Extent Place(Blob level, int alignment)
    {
        Levels.Add(new Extent(Section.Add(level, alignment), level.Length));
        return Levels[^1];
    }

    private byte[] HashBlocks(Blob data, int blockSize, bool padded)
    {
        using var hash = IncrementalHash.CreateHash(_algorithm);
        byte[] hashes = new byte[data.Length.RoundUp(blockSize) / blockSize * HashSize];
        int offset = 0;
        foreach (ReadOnlyMemory<byte> block in data.Chunks(blockSize))
        {
            hash.AppendData(block.Span);
            hash.AppendData(new byte[padded ? blockSize - block.Length : 0]);
            offset += hash.GetHashAndReset(hashes.AsSpan(offset));
        }

        return hashes;
    }
}

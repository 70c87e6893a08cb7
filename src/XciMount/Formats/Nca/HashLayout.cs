using XciMount.Crypto;
using XciMount.Faults;

namespace XciMount.Formats.Nca;

internal readonly record struct HashLevel(long Offset, long Size, int BlockSize);

/// <summary>A section's hash tree. Each level holds the hashes of the next, and the last is the data.</summary>
/// <param name="IsPadded">Whether a short last block is hashed with zeros up to the block size.</param>
internal sealed record HashLayout(HashKind Kind, bool IsPadded, byte[] MasterHash, IReadOnlyList<HashLevel> Levels)
{
    private const string What = "the hash tree";

    /// <summary>The layout, or null for a section without hashes.</summary>
    public static HashLayout? Read(SectionHeader section)
    {
        HashLevel[]? levels = section.Hashing switch
        {
            SectionHashing.None => null,
            SectionHashing.Ivfc or SectionHashing.IvfcSha3 => ReadIvfc(section.Superblock),
            SectionHashing.Sha256 or SectionHashing.Sha3 => ReadHashTable(section.Superblock),
            _ => throw DamagedDataException.Malformed(
                "the section header", $"hash type {(int)section.Hashing} is unknown"),
        };
        if (levels is null)
        {
            return null;
        }

        long hashesAbove = 1;
        foreach (HashLevel level in levels)
        {
            if (level.Size > hashesAbove * (Int128)level.BlockSize)
            {
                throw DamagedDataException.Malformed(What, "a level has more blocks than there are hashes");
            }

            hashesAbove = level.Size / BlockHasher.HashSize;
        }

        HashKind kind = section.Hashing is SectionHashing.Sha3 or SectionHashing.IvfcSha3
            ? HashKind.Sha3
            : HashKind.Sha256;
        return new HashLayout(kind, section.IsIvfc, section.MasterHash.ToArray(), levels);
    }

    private static HashLevel[] ReadIvfc(ReadOnlySpan<byte> superblock)
    {
        // The count includes the master hash.
        uint count = superblock.U32(0xC) - 1;
        if (!superblock.StartsWith("IVFC"u8) || count is < 1 or > 6)
        {
            throw DamagedDataException.Malformed(What, "its header is not IVFC with 2 to 7 levels");
        }

        HashLevel[] levels = new HashLevel[count];
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> level = superblock[(0x10 + index * 0x18)..];
            levels[index] = new HashLevel(
                level.Size(0, What), level.Size(8, What), CheckBlockSize(1L << (int)Math.Min(level.U32(0x10), 62)));
        }

        return levels;
    }

    private static HashLevel[] ReadHashTable(ReadOnlySpan<byte> superblock)
    {
        uint count = superblock.U32(0x24);
        if (count is < 2 or > 5)
        {
            throw DamagedDataException.Malformed(What, "it does not have 2 to 5 levels");
        }

        HashLevel[] levels = new HashLevel[count];
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> level = superblock[(0x28 + index * 0x10)..];
            levels[index] = new HashLevel(
                level.Size(0, What), level.Size(8, What), CheckBlockSize(superblock.U32(0x20)));
        }

        // The master hash covers the first level as one block.
        levels[0] = levels[0].Size <= Limits.TopHashLevel
            ? levels[0] with { BlockSize = (int)Math.Max(levels[0].Size, 1) }
            : throw DamagedDataException.PastLimit("the size of a hash table", Limits.TopHashLevel);
        return levels;
    }

    private static int CheckBlockSize(long size) => size switch
    {
        < BlockHasher.HashSize => throw DamagedDataException.Malformed(What, "its blocks are smaller than a hash"),
        > Limits.BlockSize => throw DamagedDataException.PastLimit("the size of a hashed block", Limits.BlockSize),
        _ => (int)size,
    };
}

using System.Security.Cryptography;

namespace XciMount.Crypto;

/// <summary>The hashes of a hash tree's blocks. Thread-safe.</summary>
internal static class BlockHasher
{
    public const int HashSize = 32;

    // With fewer blocks than this, hashing them one by one is faster than a pass with idle lanes.
    private const int MinBlocksForLanes = 5;

    // Reusing a context is cheaper than the one-shot methods, which set one up in every call.
    [ThreadStatic]
    private static IncrementalHash? t_sha256;

    [ThreadStatic]
    private static IncrementalHash? t_sha3;

    public static void Hash(HashKind kind, ReadOnlySpan<byte> data, Span<byte> hash)
    {
        // Checked first, because a failure after AppendData would leave this thread's context half used.
        ArgumentOutOfRangeException.ThrowIfLessThan(hash.Length, HashSize);
        if (kind == HashKind.Sha3 && !SHA3_256.IsSupported)
        {
            PortableSha3.Hash(data, hash);
            return;
        }

        IncrementalHash context = kind == HashKind.Sha256
            ? t_sha256 ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256)
            : t_sha3 ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA3_256);
        context.AppendData(data);
        context.GetHashAndReset(hash);
    }

    /// <summary>
    /// Writes the hash of each block to <paramref name="hashes"/>, in order. Fastest for multiples of sixteen blocks.
    /// </summary>
    public static void HashBlocks(HashKind kind, ReadOnlySpan<byte> blocks, int blockSize, Span<byte> hashes)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(blockSize);
        ArgumentOutOfRangeException.ThrowIfNotEqual(blocks.Length % blockSize, 0);
        int count = blocks.Length / blockSize;
        ArgumentOutOfRangeException.ThrowIfLessThan(hashes.Length / HashSize, count);

        int done = 0;
        while (kind == HashKind.Sha256 && Sha256Lanes.IsSupported && count - done >= MinBlocksForLanes)
        {
            int lanes = Math.Min(count - done, Sha256Lanes.LaneCount);
            Sha256Lanes.Hash(blocks.Slice(done * blockSize, lanes * blockSize), blockSize, hashes[(done * HashSize)..]);
            done += lanes;
        }

        for (; done < count; done++)
        {
            Hash(kind, blocks.Slice(done * blockSize, blockSize), hashes[(done * HashSize)..]);
        }
    }
}

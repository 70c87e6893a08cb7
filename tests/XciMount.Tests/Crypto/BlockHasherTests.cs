using System.Security.Cryptography;
using System.Text;
using XciMount.Crypto;
using static XciMount.Tests.Crypto.CryptoTestData;

namespace XciMount.Tests.Crypto;

public sealed class BlockHasherTests
{
    private const string TwoChunks = "abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq";

    [Theory]
    [InlineData("", 1, "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855")]
    [InlineData("abc", 1, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")]
    [InlineData(TwoChunks, 1, "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1")]
    [InlineData("a", 1_000_000, "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0")]
    public void NistSha256Vector_Matches(string text, int repeats, string expected)
    {
        byte[] hash = new byte[BlockHasher.HashSize];
        BlockHasher.Hash(HashKind.Sha256, Repeat(text, repeats), hash);
        Assert.Equal(Hex(expected), hash);
    }

    [Theory]
    [InlineData("", 1, "a7ffc6f8bf1ed76651c14756a061d662f580ff4de43b49fa82d80a4b80f8434a")]
    [InlineData("abc", 1, "3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532")]
    [InlineData(TwoChunks, 1, "41c0dba2a9d6240849100376a8235e2c82e1b9998a999e21db32dd97496d3376")]
    [InlineData("a", 1_000_000, "5c8875ae474a3634ba4fd55ec85bffd661f32aca75c6d699d0cdcb6c115891c1")]
    public void NistSha3Vector_MatchesOnBothPaths(string text, int repeats, string expected)
    {
        byte[] hash = new byte[BlockHasher.HashSize];
        BlockHasher.Hash(HashKind.Sha3, Repeat(text, repeats), hash);
        Assert.Equal(Hex(expected), hash);
        Assert.Equal(Hex(expected), HashPortably(Repeat(text, repeats)));
    }

    [Fact]
    public void PortableSha3OfEveryShortLength_MatchesAKnownDigest()
    {
        // A digest of digests, from OpenSSL, so that this also runs where the base library has no SHA-3.
        byte[] message = [.. Enumerable.Range(0, 300).Select(i => (byte)i)];
        byte[] hashes = [.. Enumerable.Range(0, 300).SelectMany(length => HashPortably(message[..length]))];
        Assert.Equal(Hex("1efe713a570f9b8c9c444bb6d3e5be64ae10ba8e1db761eff60612b5c08350e8"), SHA256.HashData(hashes));
    }

    [Fact]
    public void EveryPaddingLength_MatchesTheBaseLibrary()
    {
        for (int blockSize = 1; blockSize <= 200; blockSize++)
        {
            AssertBlocksMatch(HashKind.Sha256, blockSize, count: 27);
        }
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(0x4000)]
    public void EveryBlockCount_MatchesTheBaseLibrary(int blockSize)
    {
        for (int count = 0; count <= 49; count++)
        {
            AssertBlocksMatch(HashKind.Sha256, blockSize, count);
        }
    }

    [Fact]
    public void BothKindsOnManyThreads_MatchSingleHashes() =>
        Parallel.For(1, 100, i => AssertBlocksMatch(i % 2 == 0 ? HashKind.Sha256 : HashKind.Sha3, blockSize: i * 37, count: 18));

    [Fact]
    public void HashBlocks_AllocatesNothing()
    {
        byte[] blocks = new byte[17 * 512];
        byte[] hashes = new byte[17 * BlockHasher.HashSize];
        Assert.Equal(0, AllocatedBy(() => BlockHasher.HashBlocks(HashKind.Sha256, blocks, 512, hashes)));
        Assert.Equal(0, AllocatedBy(() => BlockHasher.HashBlocks(HashKind.Sha3, blocks, 512, hashes)));
    }

    [Theory]
    [InlineData(1024, 0, 512)]
    [InlineData(1025, 64, 512)]
    [InlineData(1024, 64, 511)]
    public void SizesThatDisagree_Throw(int length, int blockSize, int hashesLength) => Assert.Throws<ArgumentOutOfRangeException>(
        () => BlockHasher.HashBlocks(HashKind.Sha256, new byte[length], blockSize, new byte[hashesLength]));

    [Fact]
    public void ShortDestination_DoesNotSpoilTheNextHash()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => BlockHasher.Hash(HashKind.Sha256, "abc"u8, new byte[31]));
        AssertBlocksMatch(HashKind.Sha256, blockSize: 10, count: 1);
    }

    private static byte[] Repeat(string text, int repeats) => Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(text, repeats)));

    private static byte[] HashPortably(byte[] data)
    {
        byte[] hash = new byte[BlockHasher.HashSize];
        PortableSha3.Hash(data, hash);
        return hash;
    }

    private static void AssertBlocksMatch(HashKind kind, int blockSize, int count)
    {
        byte[] blocks = new Random(blockSize + count).Bytes(blockSize * count);
        Func<byte[], byte[]> reference = kind == HashKind.Sha256 ? SHA256.HashData : HashPortably;
        byte[] untouched = new byte[BlockHasher.HashSize];
        byte[] expected = [.. blocks.Chunk(blockSize).SelectMany(reference), .. untouched];
        byte[] actual = new byte[expected.Length];
        BlockHasher.HashBlocks(kind, blocks, blockSize, actual);
        Assert.Equal(expected, actual);
    }
}

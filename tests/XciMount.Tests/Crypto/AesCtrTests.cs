using System.Buffers.Binary;
using System.Security.Cryptography;
using XciMount.Crypto;
using static XciMount.Tests.Crypto.CryptoTestData;

namespace XciMount.Tests.Crypto;

public abstract class AesCtrTests
{
    private const int Margin = 19;

    private protected abstract AesCtr Create(byte[] key);

    [Fact]
    public void Rfc3686Vector_Matches()
    {
        byte[] data = "Single block msg"u8.ToArray();
        Create(Hex("ae6852f8121067cc4bf7a5765577f39e")).Transform(data, 0x00000030_00000000, offset: 16);
        Assert.Equal(Hex("e4095d4fb7a7b3792d6175a3261311b8"), data);
    }

    [Fact]
    public void EveryShortRange_MatchesTheReference()
    {
        AesCtr cipher = Create(NistKey);
        byte[] keyStream = Reference(NistKey, new byte[450], new UInt128(7, 0), skip: 0);
        for (int offset = 0; offset <= 150; offset++)
        {
            for (int length = 0; length <= 300; length++)
            {
                byte[] data = new byte[length];
                cipher.Transform(data, 7, offset);
                Assert.True(keyStream.AsSpan(offset, length).SequenceEqual(data), $"offset {offset}, length {length}");
            }
        }
    }

    [Fact]
    public void RandomKeysAndRanges_MatchTheReference()
    {
        Random random = new(1);
        for (int i = 0; i < 200; i++)
        {
            byte[] key = random.Bytes(16);
            AssertMatches(Create(key), key, random, random.NextInt64() >> random.Next(60), random.Next(40_000));
        }
    }

    [Theory]
    [InlineData(16L << 8)]
    [InlineData(16L << 16)]
    [InlineData(16L << 32)]
    [InlineData(16L << 40)]
    [InlineData(16L << 48)]
    [InlineData(16L << 56)]
    [InlineData(long.MaxValue)]
    public void RangeAcrossACounterCarry_MatchesTheReference(long boundary)
    {
        Random random = new(2);
        foreach (int before in new[] { 1, 16, 100, 128, 1000 })
        {
            AssertMatches(Create(NistKey), NistKey, random, boundary - before, 2000);
        }
    }

    [Fact]
    public void ManyThreadsOnOneCipher_MatchTheReference()
    {
        AesCtr cipher = Create(NistKey);
        Parallel.For(0, 200, seed => AssertMatches(cipher, NistKey, new Random(seed), seed * 1001L, 30_000));
    }

    [Fact]
    public void Transform_AllocatesNothing()
    {
        AesCtr cipher = Create(NistKey);
        byte[] data = new byte[20_000];
        Assert.Equal(0, AllocatedBy(() => cipher.Transform(data, 1, 5)));
    }

    [Fact]
    public void BadArguments_Throw()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Create(new byte[32]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Create(NistKey).Transform(new byte[16], 0, -1));
    }

    private static void AssertMatches(AesCtr cipher, byte[] key, Random random, long offset, int length)
    {
        ulong upper = BitConverter.ToUInt64(random.Bytes(8));
        byte[] actual = random.Bytes(Margin + length + Margin);
        byte[] middle = Reference(key, actual[Margin..^Margin], new UInt128(upper, (ulong)offset / 16), (int)(offset % 16));
        byte[] expected = [.. actual[..Margin], .. middle, .. actual[^Margin..]];
        cipher.Transform(actual.AsSpan(Margin, length), upper, offset);
        Assert.Equal(expected, actual);
    }

    private static byte[] Reference(byte[] key, byte[] data, UInt128 counter, int skip)
    {
        byte[] counters = new byte[(skip + data.Length + 15) / 16 * 16];
        for (int at = 0; at < counters.Length; at += 16)
        {
            BinaryPrimitives.WriteUInt128BigEndian(counters.AsSpan(at), counter++);
        }

        using Aes aes = Aes.Create();
        aes.Key = key;
        byte[] keyStream = aes.EncryptEcb(counters, PaddingMode.None);
        return [.. data.Select((value, i) => (byte)(value ^ keyStream[skip + i]))];
    }

    public sealed class Fastest : AesCtrTests
    {
        // No 64-bit byte offset reaches this vector's counter, so it vouches for the reference instead.
        [Fact]
        public void NistVector_MatchesTheReference() => Assert.Equal(
            Hex("874d6191b620e3261bef6864990db6ce9806f66b7970fdff8617187bb9fffdff"
                + "5ae4df3edbd5d35e5b4f09020db03eab1e031dda2fbe03d1792170a0f3009cee"),
            Reference(NistKey, NistPlaintext, new UInt128(0xf0f1f2f3f4f5f6f7, 0xf8f9fafbfcfdfeff), skip: 0));

        private protected override AesCtr Create(byte[] key) => new(key);
    }

    public sealed class Portable : AesCtrTests
    {
        private protected override AesCtr Create(byte[] key) => AesCtr.CreatePortable(key);
    }
}

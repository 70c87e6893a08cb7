using System.Buffers.Binary;
using System.Security.Cryptography;
using XciMount.Crypto;
using static XciMount.Tests.Crypto.CryptoTestData;

namespace XciMount.Tests.Crypto;

public abstract class AesXtsTests
{
    private const int Margin = 21;

    private protected abstract AesXts Create(byte[] key);

    // The starts of vectors 1 and 4. They use sector 0, where the byte order of the tweak makes no difference.
    [Theory]
    [InlineData(
        "0000000000000000000000000000000000000000000000000000000000000000",
        "917cf69ebd68b2ec9b9fe9a3eadda692cd43d2f59598ed858c02c2652fbf922e",
        "0000000000000000000000000000000000000000000000000000000000000000")]
    [InlineData(
        "2718281828459045235360287471352631415926535897932384626433832795",
        "27a7479befa1d476489f308cd4cfa6e2a96e4bbe3208ff25287dd3819616e89c",
        "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f")]
    public void Ieee1619Vector_Matches(string key, string ciphertext, string plaintext)
    {
        byte[] sector = new byte[AesXts.SectorSize];
        Hex(ciphertext).CopyTo(sector, 0);
        Create(Hex(key)).Decrypt(sector, 0);
        Assert.Equal(Hex(plaintext), sector[..32]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0xFE)]
    [InlineData(0xFFFF_FFFD)]
    [InlineData(0x0123_4567_89AB_CDEF)]
    public void AnyNumberOfSectors_UndoesTheReference(long firstSector)
    {
        Random random = new(3);
        for (int count = 0; count <= 40; count++)
        {
            byte[] key = random.Bytes(32);
            AssertDecrypts(Create(key), key, random, firstSector, count);
        }
    }

    [Fact]
    public void ManyThreadsOnOneCipher_UndoTheReference()
    {
        byte[] key = new Random(4).Bytes(32);
        AesXts cipher = Create(key);
        Parallel.For(0, 100, seed => AssertDecrypts(cipher, key, new Random(seed), seed, 20));
    }

    [Fact]
    public void Decrypt_AllocatesNothing()
    {
        AesXts cipher = Create(new byte[32]);
        byte[] sectors = new byte[40 * AesXts.SectorSize];
        Assert.Equal(0, AllocatedBy(() => cipher.Decrypt(sectors, 1)));
    }

    [Fact]
    public void BadArguments_Throw()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Create(new byte[16]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Create(new byte[32]).Decrypt(new byte[AesXts.SectorSize + 16], 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => Create(new byte[32]).Decrypt(new byte[AesXts.SectorSize], -1));
    }

    private static void AssertDecrypts(AesXts cipher, byte[] key, Random random, long firstSector, int count)
    {
        byte[] plaintext = random.Bytes(Margin + (count * AesXts.SectorSize) + Margin);
        byte[] data = [.. plaintext];
        for (int i = 0; i < count; i++)
        {
            EncryptSector(key, data.AsSpan(Margin + (i * AesXts.SectorSize), AesXts.SectorSize), firstSector + i);
        }

        cipher.Decrypt(data.AsSpan(Margin..^Margin), firstSector);
        Assert.Equal(plaintext, data);
    }

    private static void EncryptSector(byte[] key, Span<byte> sector, long number)
    {
        using Aes aes = Aes.Create();
        aes.Key = key[16..];
        byte[] numberBlock = new byte[16];
        BinaryPrimitives.WriteInt128BigEndian(numberBlock, number);
        UInt128 tweak = BinaryPrimitives.ReadUInt128LittleEndian(aes.EncryptEcb(numberBlock, PaddingMode.None));
        aes.Key = key[..16];
        ApplyTweaks(sector, tweak);
        aes.EncryptEcb(sector, PaddingMode.None).CopyTo(sector);
        ApplyTweaks(sector, tweak);
    }

    private static void ApplyTweaks(Span<byte> sector, UInt128 tweak)
    {
        for (; !sector.IsEmpty; sector = sector[16..])
        {
            BinaryPrimitives.WriteUInt128LittleEndian(sector, BinaryPrimitives.ReadUInt128LittleEndian(sector) ^ tweak);
            tweak = (tweak << 1) ^ ((tweak >> 127) * 0x87);
        }
    }

    public sealed class Fastest : AesXtsTests
    {
        private protected override AesXts Create(byte[] key) => new(key);
    }

    public sealed class Portable : AesXtsTests
    {
        private protected override AesXts Create(byte[] key) => AesXts.CreatePortable(key);
    }
}

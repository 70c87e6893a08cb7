using System.Buffers.Binary;
using System.Security.Cryptography;

namespace XciMount.CardWriter;

internal static class Ciphers
{
    private const int SectorSize = 0x200;

    public static byte[] EncryptEcb(byte[] key, byte[] data)
    {
        using Aes aes = Create(key);
        return aes.EncryptEcb(data, PaddingMode.None);
    }

    public static void EncryptEcbInPlace(byte[] key, Span<byte> data)
    {
        using Aes aes = Create(key);
        aes.EncryptEcb(data, data, PaddingMode.None);
    }

    public static byte[] DecryptEcb(byte[] key, byte[] data)
    {
        using Aes aes = Create(key);
        return aes.DecryptEcb(data, PaddingMode.None);
    }

    public static byte[] EncryptCbc(byte[] key, byte[] iv, byte[] data)
    {
        using Aes aes = Create(key);
        return aes.EncryptCbc(data, iv, PaddingMode.None);
    }

    /// <summary>XTS over whole sectors, counted from 0, with the console's big-endian sector number.</summary>
    public static byte[] EncryptXts(byte[] key, byte[] data, long firstSector = 0)
    {
        byte[] numbers = new byte[data.Length / SectorSize * 16];
        for (int i = 0; i < numbers.Length; i += 16)
        {
            BinaryPrimitives.WriteInt64BigEndian(numbers.AsSpan(i + 8), firstSector + (i / 16));
        }

        byte[] firstTweaks = EncryptEcb(key[16..], numbers);
        byte[] tweaks = new byte[data.Length];
        UInt128 tweak = 0;
        for (int i = 0; i < data.Length; i += 16)
        {
            tweak = i % SectorSize == 0
                ? BinaryPrimitives.ReadUInt128LittleEndian(firstTweaks.AsSpan(i / SectorSize * 16))
                : (tweak << 1) ^ ((tweak >> 127) * 0x87);
            BinaryPrimitives.WriteUInt128LittleEndian(tweaks.AsSpan(i), tweak);
        }

        byte[] result = [.. data];
        Xor(result, tweaks);
        EncryptEcbInPlace(key[..16], result);
        Xor(result, tweaks);
        return result;
    }

    public static void Xor(Span<byte> data, ReadOnlySpan<byte> mask)
    {
        int i = 0;
        for (; i + 8 <= data.Length; i += 8)
        {
            BitConverter.TryWriteBytes(data[i..], BitConverter.ToUInt64(data[i..]) ^ BitConverter.ToUInt64(mask[i..]));
        }

        for (; i < data.Length; i++)
        {
            data[i] ^= mask[i];
        }
    }

    private static Aes Create(byte[] key)
    {
        var aes = Aes.Create();
        aes.Key = key;
        return aes;
    }
}

using System.Runtime.Intrinsics;
using System.Security.Cryptography;

namespace XciMount.Crypto;

/// <summary>AES on a few whole blocks without padding, as in key derivation.</summary>
internal static class AesBlocks
{
    public const int BlockSize = 16;
    public const int KeySize = 16;

    public static byte[] DecryptEcb(ReadOnlySpan<byte> key, ReadOnlySpan<byte> data)
    {
        using Aes aes = Aes.Create();
        aes.SetKey(key);
        return aes.DecryptEcb(data, PaddingMode.None);
    }

    public static byte[] DecryptCbc(ReadOnlySpan<byte> key, ReadOnlySpan<byte> iv, ReadOnlySpan<byte> data)
    {
        using Aes aes = Aes.Create();
        aes.SetKey(key);
        return aes.DecryptCbc(data, iv, PaddingMode.None);
    }

    /// <summary>XORs the start of <paramref name="mask"/> into <paramref name="data"/>.</summary>
    public static void Xor(Span<byte> data, ReadOnlySpan<byte> mask)
    {
        while (data.Length >= BlockSize)
        {
            (Vector128.Create<byte>(data) ^ Vector128.Create(mask)).CopyTo(data);
            data = data[BlockSize..];
            mask = mask[BlockSize..];
        }

        for (int i = 0; i < data.Length; i++)
        {
            data[i] ^= mask[i];
        }
    }
}

using System.Security.Cryptography;
using XciMount.Crypto;
using XciMount.Formats.Nca;

namespace XciMount.Verification;

/// <summary>
/// What a converter between XCI and NSP does to an NCA, undone: it flips the header's distribution byte and keeps the
/// name. Getting the name's hash from the result proves both the conversion and the content.
/// </summary>
/// <param name="Signed">The signed part of the header as it was.</param>
/// <param name="StoredBlock">What the NCA held at <see cref="BlockOffset"/>.</param>
internal sealed record Conversion(byte[] Signed, byte[] StoredBlock)
{
    /// <summary>Of the cipher block that holds the byte: the first of the header's second sector.</summary>
    public const int BlockOffset = AesXts.SectorSize;

    private const int DistributionInSigned = 4;

    /// <summary>Null for an NCA that is stored decrypted, or whose byte is neither download nor gamecard.</summary>
    public static Conversion? Undo(ContentArchive nca)
    {
        if (nca.Header is { IsPlaintext: true } or { Distribution: > 1 })
        {
            return null;
        }

        byte[] signed = nca.Header.Signed.ToArray();
        signed[DistributionInSigned] ^= 1;
        return new Conversion(signed, EncryptFirstBlock(nca.Context.Keys.Keys.HeaderKey(), signed));
    }

    // XTS encrypts each block by itself, and a sector's first one with the plain tweak: the big-endian sector number.
    private static byte[] EncryptFirstBlock(byte[] key, byte[] sector)
    {
        using Aes aes = Aes.Create();
        byte[] number = new byte[AesBlocks.BlockSize];
        number[^1] = BlockOffset / AesXts.SectorSize;
        aes.Key = key[AesBlocks.KeySize..];
        byte[] tweak = aes.EncryptEcb(number, PaddingMode.None);

        byte[] block = sector[..AesBlocks.BlockSize];
        AesBlocks.Xor(block, tweak);
        aes.Key = key[..AesBlocks.KeySize];
        block = aes.EncryptEcb(block, PaddingMode.None);
        AesBlocks.Xor(block, tweak);
        return block;
    }
}

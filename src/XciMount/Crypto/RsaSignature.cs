using System.Security.Cryptography;

namespace XciMount.Crypto;

/// <summary>
/// Checks RSA signatures with SHA-256 and the exponent 65537. A nonsense modulus or signature is just not valid.
/// </summary>
internal static class RsaSignature
{
    public static bool IsValidPkcs1(
        ReadOnlySpan<byte> modulus, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        IsValid(modulus, data, signature, RSASignaturePadding.Pkcs1);

    public static bool IsValidPss(ReadOnlySpan<byte> modulus, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        IsValid(modulus, data, signature, RSASignaturePadding.Pss);

    private static bool IsValid(
        ReadOnlySpan<byte> modulus, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature, RSASignaturePadding padding)
    {
        // The platforms disagree on what they throw for an empty or zero modulus. A real one is odd.
        if (modulus.IsEmpty || modulus[^1] % 2 == 0 || signature.Length != modulus.Length)
        {
            return false;
        }

        try
        {
            using RSA rsa = RSA.Create(new RSAParameters { Modulus = modulus.ToArray(), Exponent = [1, 0, 1] });
            return rsa.VerifyData(data, signature, HashAlgorithmName.SHA256, padding);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }
}

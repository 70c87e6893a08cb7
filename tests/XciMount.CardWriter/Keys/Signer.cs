using System.Security.Cryptography;

namespace XciMount.CardWriter;

/// <summary>An RSA-2048 key, generated when first used and kept for the life of the process.</summary>
internal sealed class Signer(RSASignaturePadding padding)
{
    public static readonly Signer CardHeader = new(RSASignaturePadding.Pkcs1);
    public static readonly Signer CardCertificate = new(RSASignaturePadding.Pkcs1);
    public static readonly Signer SecondHeader = new(RSASignaturePadding.Pkcs1);
    public static readonly Signer[] NcaHeader = [new(RSASignaturePadding.Pss), new(RSASignaturePadding.Pss)];
    public static readonly Signer Acid = new(RSASignaturePadding.Pss);

    private readonly Lazy<RSAParameters> _key = new(() =>
    {
        using var rsa = RSA.Create(2048);
        return rsa.ExportParameters(includePrivateParameters: true);
    });

    public byte[] Modulus => _key.Value.Modulus!;

    public byte[] Sign(byte[] data)
    {
        using var rsa = RSA.Create(_key.Value);
        return rsa.SignData(data, HashAlgorithmName.SHA256, padding);
    }

    /// <summary>Noise stands in where no real signature is wanted, as generating a key takes longer than a whole card.</summary>
    public byte[] SignIf(bool real, byte[] data) => real ? Sign(data) : MadeUp.Bytes(0x100, Convert.ToHexString(data));
}

using System.Security.Cryptography;
using XciMount.Crypto;

namespace XciMount.Tests.Crypto;

public sealed class RsaSignatureTests
{
    private static readonly RSA Signer = RSA.Create(2048);
    private static readonly byte[] Modulus = Signer.ExportParameters(includePrivateParameters: false).Modulus;
    private static readonly byte[] Data = new Random(5).Bytes(0x200);
    private static readonly byte[] Pkcs1 = Signer.SignData(Data, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
    private static readonly byte[] Pss = Signer.SignData(Data, HashAlgorithmName.SHA256, RSASignaturePadding.Pss);

    [Fact]
    public void Signature_IsValidUnderItsOwnPaddingOnly()
    {
        Assert.True(RsaSignature.IsValidPkcs1(Modulus, Data, Pkcs1));
        Assert.True(RsaSignature.IsValidPss(Modulus, Data, Pss));
        Assert.False(RsaSignature.IsValidPkcs1(Modulus, Data, Pss));
        Assert.False(RsaSignature.IsValidPss(Modulus, Data, Pkcs1));
    }

    [Fact]
    public void ChangedData_IsInvalid()
    {
        Assert.False(RsaSignature.IsValidPkcs1(Modulus, Data.AsSpan(1), Pkcs1));
        Assert.False(RsaSignature.IsValidPss(Modulus, Data.AsSpan(1), Pss));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(33)]
    [InlineData(255)]
    [InlineData(256)]
    [InlineData(5000)]
    public void NonsenseModulusOrSignature_IsInvalid(int length)
    {
        byte[] one = [.. Enumerable.Range(1, length).Select(i => (byte)(i == length ? 1 : 0))];
        byte[][] nonsense = [new byte[length], one, [.. Enumerable.Repeat((byte)0xFF, length)], new Random(length).Bytes(length)];
        foreach (byte[] modulus in nonsense.Append(Modulus))
        {
            foreach (byte[] signature in modulus == Modulus ? nonsense : [.. nonsense, Pkcs1, Pss])
            {
                Assert.False(RsaSignature.IsValidPkcs1(modulus, Data, signature));
                Assert.False(RsaSignature.IsValidPss(modulus, Data, signature));
            }
        }
    }
}

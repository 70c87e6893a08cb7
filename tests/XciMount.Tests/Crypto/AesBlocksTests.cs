using XciMount.Crypto;
using static XciMount.Tests.Crypto.CryptoTestData;

namespace XciMount.Tests.Crypto;

public sealed class AesBlocksTests
{
    [Fact]
    public void NistEcbVector_Matches()
    {
        byte[] ciphertext = Hex("3ad77bb40d7a3660a89ecaf32466ef97f5d3d58503b9699de785895a96fdbaaf"
            + "43b1cd7f598ece23881b00e3ed0306887b0c785e27e8ad3f8223207104725dd4");
        Assert.Equal(NistPlaintext, AesBlocks.DecryptEcb(NistKey, ciphertext));
    }

    [Fact]
    public void NistCbcVector_Matches()
    {
        byte[] ciphertext = Hex("7649abac8119b246cee98e9b12e9197d5086cb9b507219ee95db113a917678b2"
            + "73bed6b8e3c1743b7116e69e222295163ff1caa1681fac09120eca307586e1a7");
        Assert.Equal(NistPlaintext, AesBlocks.DecryptCbc(NistKey, Hex("000102030405060708090a0b0c0d0e0f"), ciphertext));
    }
}

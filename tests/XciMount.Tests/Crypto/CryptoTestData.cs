namespace XciMount.Tests.Crypto;

internal static class CryptoTestData
{
    /// <summary>The key of the AES-128 examples in NIST SP 800-38A, appendix F.</summary>
    public static byte[] NistKey => Hex("2b7e151628aed2a6abf7158809cf4f3c");

    /// <summary>The plaintext of those examples.</summary>
    public static byte[] NistPlaintext => Hex(
        "6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e5130c81c46a35ce411e5fbc1191a0a52eff69f2445df4f9b17ad2b417be66c3710");

    public static byte[] Hex(string text) => Convert.FromHexString(text);

    public static byte[] Bytes(this Random random, int length)
    {
        byte[] bytes = new byte[length];
        random.NextBytes(bytes);
        return bytes;
    }

    /// <summary>The bytes that a call allocates once it has run before.</summary>
    public static long AllocatedBy(Action call)
    {
        // The least of several, because a collection on another thread may empty a shared pool.
        return Enumerable.Range(0, 5).Min(_ =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            call();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        });
    }
}

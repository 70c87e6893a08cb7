using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace XciMount.Crypto;

/// <summary>
/// Eight AES blocks that go through each round together, which hides the latency of the AES instructions.
/// They stay in registers only while they are separate fields and every method is inlined.
/// </summary>
internal struct AesBatch
{
    public const int BlockCount = 8;
    public const int Size = BlockCount * AesBlocks.BlockSize;

    public Vector128<byte> B0, B1, B2, B3, B4, B5, B6, B7;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EncryptRound(Vector128<byte> key)
    {
        B0 = AesInstructions.EncryptRound(B0, key);
        B1 = AesInstructions.EncryptRound(B1, key);
        B2 = AesInstructions.EncryptRound(B2, key);
        B3 = AesInstructions.EncryptRound(B3, key);
        B4 = AesInstructions.EncryptRound(B4, key);
        B5 = AesInstructions.EncryptRound(B5, key);
        B6 = AesInstructions.EncryptRound(B6, key);
        B7 = AesInstructions.EncryptRound(B7, key);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DecryptRound(Vector128<byte> key)
    {
        B0 = AesInstructions.DecryptRound(B0, key);
        B1 = AesInstructions.DecryptRound(B1, key);
        B2 = AesInstructions.DecryptRound(B2, key);
        B3 = AesInstructions.DecryptRound(B3, key);
        B4 = AesInstructions.DecryptRound(B4, key);
        B5 = AesInstructions.DecryptRound(B5, key);
        B6 = AesInstructions.DecryptRound(B6, key);
        B7 = AesInstructions.DecryptRound(B7, key);
    }
}

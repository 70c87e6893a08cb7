using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace XciMount.Crypto;

/// <summary>An expanded AES-128 key, in the order that <see cref="AesInstructions"/> uses it.</summary>
[InlineArray(Rounds + 1)]
internal struct AesRoundKeys
{
    public const int Rounds = 10;

    private const int WordsPerKey = 4;

    private Vector128<byte> _first;

    public static AesRoundKeys ForEncryption(ReadOnlySpan<byte> key)
    {
        AesRoundKeys keys = default;
        keys[0] = Vector128.Create(key);
        Span<uint> words = MemoryMarshal.Cast<Vector128<byte>, uint>((Span<Vector128<byte>>)keys);
        uint roundConstant = 1;
        for (int i = WordsPerKey; i < words.Length; i++)
        {
            uint word = words[i - 1];
            if (i % WordsPerKey == 0)
            {
                word = BitOperations.RotateRight(AesInstructions.SubstituteWord(word), 8) ^ roundConstant;
                roundConstant = (roundConstant << 1) ^ ((roundConstant >> 7) * 0x11B);
            }

            words[i] = words[i - WordsPerKey] ^ word;
        }

        return keys;
    }

    /// <summary>
    /// The schedule of the "equivalent inverse cipher" of FIPS 197, which both instruction sets implement.
    /// </summary>
    public static AesRoundKeys ForDecryption(ReadOnlySpan<byte> key)
    {
        AesRoundKeys keys = ForEncryption(key);
        ((Span<Vector128<byte>>)keys).Reverse();
        for (int round = 1; round < Rounds; round++)
        {
            keys[round] = AesInstructions.InverseMixColumns(keys[round]);
        }

        return keys;
    }
}

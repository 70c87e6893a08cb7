using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using ArmAes = System.Runtime.Intrinsics.Arm.Aes;
using X86Aes = System.Runtime.Intrinsics.X86.Aes;

namespace XciMount.Crypto;

/// <summary>
/// AES-128 steps on AES-NI or ARMv8. A block passes through <see cref="Begin"/>, one round for each index below
/// <see cref="FullRounds"/>, and a last round. x86 adds a key after each round and ARM before it; these steps hide
/// that.
/// </summary>
internal static class AesInstructions
{
    public const int FullRounds = AesRoundKeys.Rounds - 1;

    public static bool IsSupported => X86Aes.IsSupported || ArmAes.IsSupported;

    // Native AOT checks for the AES instructions at run time, but knows the architecture: asking this keeps checks out
    // of loops.
    private static bool IsArm => AdvSimd.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Begin(Vector128<byte> block, in AesRoundKeys keys) => IsArm ? block : block ^ keys[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> RoundKey(in AesRoundKeys keys, int round) =>
        Unsafe.Add(ref Unsafe.AsRef(in keys[0]), IsArm ? round : round + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> EncryptRound(Vector128<byte> block, Vector128<byte> key) =>
        IsArm ? ArmAes.MixColumns(ArmAes.Encrypt(block, key)) : X86Aes.Encrypt(block, key);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> DecryptRound(Vector128<byte> block, Vector128<byte> key) =>
        IsArm ? ArmAes.InverseMixColumns(ArmAes.Decrypt(block, key)) : X86Aes.Decrypt(block, key);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> EncryptLast(Vector128<byte> block, in AesRoundKeys keys) =>
        IsArm
            ? ArmAes.Encrypt(block, keys[FullRounds]) ^ keys[AesRoundKeys.Rounds]
            : X86Aes.EncryptLast(block, keys[AesRoundKeys.Rounds]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> DecryptLast(Vector128<byte> block, in AesRoundKeys keys) =>
        IsArm
            ? ArmAes.Decrypt(block, keys[FullRounds]) ^ keys[AesRoundKeys.Rounds]
            : X86Aes.DecryptLast(block, keys[AesRoundKeys.Rounds]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> EncryptBlock(Vector128<byte> block, in AesRoundKeys keys)
    {
        block = Begin(block, keys);
        for (int round = 0; round < FullRounds; round++)
        {
            block = EncryptRound(block, RoundKey(keys, round));
        }

        return EncryptLast(block, keys);
    }

    public static Vector128<byte> InverseMixColumns(Vector128<byte> block) =>
        IsArm ? ArmAes.InverseMixColumns(block) : X86Aes.InverseMixColumns(block);

    public static uint SubstituteWord(uint word)
    {
        // With four equal columns ShiftRows changes nothing, so a last round under a zero key is the S-box alone.
        Vector128<byte> block = Vector128.Create(word).AsByte();
        block = IsArm ? ArmAes.Encrypt(block, Vector128<byte>.Zero) : X86Aes.EncryptLast(block, Vector128<byte>.Zero);
        return block.AsUInt32().ToScalar();
    }
}

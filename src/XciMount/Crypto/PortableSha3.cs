using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace XciMount.Crypto;

/// <summary>SHA3-256 (FIPS 202) for systems whose base library lacks it, such as Windows 10.</summary>
internal static class PortableSha3
{
    private const int Rate = 136;
    private const int Side = 5;
    private const int StateWords = Side * Side;

    private static readonly ulong[] RoundConstants =
    [
        0x0000000000000001, 0x0000000000008082, 0x800000000000808A, 0x8000000080008000,
        0x000000000000808B, 0x0000000080000001, 0x8000000080008081, 0x8000000000008009,
        0x000000000000008A, 0x0000000000000088, 0x0000000080008009, 0x000000008000000A,
        0x000000008000808B, 0x800000000000008B, 0x8000000000008089, 0x8000000000008003,
        0x8000000000008002, 0x8000000000000080, 0x000000000000800A, 0x800000008000000A,
        0x8000000080008081, 0x8000000000008080, 0x0000000080000001, 0x8000000080008008,
    ];

    public static void Hash(ReadOnlySpan<byte> data, Span<byte> hash)
    {
        Span<ulong> state = stackalloc ulong[StateWords];
        for (; data.Length >= Rate; data = data[Rate..])
        {
            Absorb(state, data);
        }

        Span<byte> last = stackalloc byte[Rate];
        data.CopyTo(last);
        last[data.Length] = 0x06;
        last[^1] |= 0x80;
        Absorb(state, last);
        for (int i = 0; i < BlockHasher.HashSize / sizeof(ulong); i++)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(hash[(i * sizeof(ulong))..], state[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Absorb(Span<ulong> state, ReadOnlySpan<byte> chunk)
    {
        for (int i = 0; i < Rate / sizeof(ulong); i++)
        {
            state[i] ^= BinaryPrimitives.ReadUInt64LittleEndian(chunk[(i * sizeof(ulong))..]);
        }

        Span<ulong> scratch = stackalloc ulong[StateWords];
        for (int round = 0; round < RoundConstants.Length; round += 2)
        {
            Round(state, scratch, RoundConstants[round]);
            Round(scratch, state, RoundConstants[round + 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Round(ReadOnlySpan<ulong> a, Span<ulong> next, ulong constant)
    {
        // Known lengths spare the bounds checks below.
        a = a[..StateWords];
        next = next[..StateWords];

        // Theta: what each column takes from its neighbours.
        ulong c0 = Parity(a, 0), c1 = Parity(a, 1), c2 = Parity(a, 2), c3 = Parity(a, 3), c4 = Parity(a, 4);
        ulong d0 = c4 ^ Rol(c1, 1), d1 = c0 ^ Rol(c2, 1), d2 = c1 ^ Rol(c3, 1);
        ulong d3 = c2 ^ Rol(c4, 1), d4 = c3 ^ Rol(c0, 1);

        // Rho and pi: the rotation and the source of each word of each new row.
        Chi(next, 0, a[0] ^ d0, Rol(a[6] ^ d1, 44), Rol(a[12] ^ d2, 43), Rol(a[18] ^ d3, 21), Rol(a[24] ^ d4, 14));
        Chi(next, 5, Rol(a[3] ^ d3, 28), Rol(a[9] ^ d4, 20), Rol(a[10] ^ d0, 3),
            Rol(a[16] ^ d1, 45), Rol(a[22] ^ d2, 61));
        Chi(next, 10, Rol(a[1] ^ d1, 1), Rol(a[7] ^ d2, 6), Rol(a[13] ^ d3, 25),
            Rol(a[19] ^ d4, 8), Rol(a[20] ^ d0, 18));
        Chi(next, 15, Rol(a[4] ^ d4, 27), Rol(a[5] ^ d0, 36), Rol(a[11] ^ d1, 10),
            Rol(a[17] ^ d2, 15), Rol(a[23] ^ d3, 56));
        Chi(next, 20, Rol(a[2] ^ d2, 62), Rol(a[8] ^ d3, 55), Rol(a[14] ^ d4, 39),
            Rol(a[15] ^ d0, 41), Rol(a[21] ^ d1, 2));
        next[0] ^= constant;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Rol(ulong word, int bits) => BitOperations.RotateLeft(word, bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Parity(ReadOnlySpan<ulong> a, int x) => a[x] ^ a[x + 5] ^ a[x + 10] ^ a[x + 15] ^ a[x + 20];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Chi(Span<ulong> next, int row, ulong b0, ulong b1, ulong b2, ulong b3, ulong b4)
    {
        next[row] = b0 ^ (~b1 & b2);
        next[row + 1] = b1 ^ (~b2 & b3);
        next[row + 2] = b2 ^ (~b3 & b4);
        next[row + 3] = b3 ^ (~b4 & b0);
        next[row + 4] = b4 ^ (~b0 & b1);
    }
}

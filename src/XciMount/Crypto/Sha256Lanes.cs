using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Words = System.Runtime.Intrinsics.Vector512<uint>;

namespace XciMount.Crypto;

/// <summary>
/// SHA-256 of up to sixteen equally long messages at once, one in each 32-bit lane of AVX-512. Names follow FIPS 180-4.
/// </summary>
internal static unsafe class Sha256Lanes
{
    public const int LaneCount = 16;

    private const int ChunkSize = 64;
    private const int StateWords = 8;
    private const int MaxTailSize = 2 * ChunkSize;

    // Truth tables for the ternary logic instruction.
    private const byte Parity = 0x96;
    private const byte Choose = 0xCA;
    private const byte Majority = 0xE8;

    private static readonly uint[] InitialState =
    [
        0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19,
    ];

    private static readonly uint[] RoundConstants =
    [
        0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
        0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
        0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
        0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
        0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
        0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
        0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
        0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2,
    ];

    public static bool IsSupported => Avx512F.IsSupported && Avx512BW.IsSupported;

    /// <summary>
    /// Hashes the one to sixteen messages that fill <paramref name="messages"/>. Few take as long as sixteen.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Hash(ReadOnlySpan<byte> messages, int messageSize, Span<byte> hashes)
    {
        int count = messages.Length / messageSize;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, LaneCount);

        Words* state = stackalloc Words[StateWords];
        for (int word = 0; word < StateWords; word++)
        {
            state[word] = Vector512.Create(InitialState[word]);
        }

        int restSize = messageSize % ChunkSize;
        fixed (byte* first = messages)
        {
            Absorb(state, first, messageSize, count, messageSize - restSize);
        }

        int tailSize = restSize + 1 + sizeof(ulong) <= ChunkSize ? ChunkSize : MaxTailSize;
        byte* tails = stackalloc byte[LaneCount * MaxTailSize];
        new Span<byte>(tails, count * tailSize).Clear();
        for (int lane = 0; lane < count; lane++)
        {
            Span<byte> tail = new(tails + (lane * tailSize), tailSize);
            messages.Slice(((lane + 1) * messageSize) - restSize, restSize).CopyTo(tail);
            tail[restSize] = 0x80;
            BinaryPrimitives.WriteUInt64BigEndian(tail[^sizeof(ulong)..], (ulong)messageSize * 8);
        }

        Absorb(state, tails, tailSize, count, tailSize);
        for (int lane = 0; lane < count; lane++)
        {
            Span<byte> hash = hashes.Slice(lane * BlockHasher.HashSize, BlockHasher.HashSize);
            for (int word = 0; word < StateWords; word++)
            {
                BinaryPrimitives.WriteUInt32BigEndian(hash[(word * sizeof(uint))..], ((uint*)(state + word))[lane]);
            }
        }
    }

    /// <summary>
    /// Feeds each lane <paramref name="length"/> bytes, a whole number of chunks. Spare lanes repeat the last message.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Absorb(Words* state, byte* first, int stride, int count, int length)
    {
        byte** lanes = stackalloc byte*[LaneCount];
        for (int lane = 0; lane < LaneCount; lane++)
        {
            lanes[lane] = first + (Math.Min(lane, count - 1) * stride);
        }

        fixed (uint* constants = RoundConstants)
        {
            for (nint offset = 0; offset < length; offset += ChunkSize)
            {
                Compress(state, lanes, offset, constants);
            }
        }
    }

    // Written out so that the eight state words and the sixteen schedule words are locals, which the compiler keeps in
    // registers.
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Compress(Words* state, byte** lanes, nint offset, uint* k)
    {
        LoadFourLanes(lanes + 0, offset, out Words w0, out Words w1, out Words w2, out Words w3);
        LoadFourLanes(lanes + 4, offset, out Words w4, out Words w5, out Words w6, out Words w7);
        LoadFourLanes(lanes + 8, offset, out Words w8, out Words w9, out Words w10, out Words w11);
        LoadFourLanes(lanes + 12, offset, out Words w12, out Words w13, out Words w14, out Words w15);
        TransposeQuarters(ref w0, ref w4, ref w8, ref w12);
        TransposeQuarters(ref w1, ref w5, ref w9, ref w13);
        TransposeQuarters(ref w2, ref w6, ref w10, ref w14);
        TransposeQuarters(ref w3, ref w7, ref w11, ref w15);

        Words a = state[0], b = state[1], c = state[2], d = state[3];
        Words e = state[4], f = state[5], g = state[6], h = state[7];
        for (uint* lastSixteen = k + 48; k < lastSixteen; k += 16)
        {
            Round(a, b, c, ref d, e, f, g, ref h, w0, k[0]);
            Expand(ref w0, w1, w9, w14);
            Round(h, a, b, ref c, d, e, f, ref g, w1, k[1]);
            Expand(ref w1, w2, w10, w15);
            Round(g, h, a, ref b, c, d, e, ref f, w2, k[2]);
            Expand(ref w2, w3, w11, w0);
            Round(f, g, h, ref a, b, c, d, ref e, w3, k[3]);
            Expand(ref w3, w4, w12, w1);
            Round(e, f, g, ref h, a, b, c, ref d, w4, k[4]);
            Expand(ref w4, w5, w13, w2);
            Round(d, e, f, ref g, h, a, b, ref c, w5, k[5]);
            Expand(ref w5, w6, w14, w3);
            Round(c, d, e, ref f, g, h, a, ref b, w6, k[6]);
            Expand(ref w6, w7, w15, w4);
            Round(b, c, d, ref e, f, g, h, ref a, w7, k[7]);
            Expand(ref w7, w8, w0, w5);
            Round(a, b, c, ref d, e, f, g, ref h, w8, k[8]);
            Expand(ref w8, w9, w1, w6);
            Round(h, a, b, ref c, d, e, f, ref g, w9, k[9]);
            Expand(ref w9, w10, w2, w7);
            Round(g, h, a, ref b, c, d, e, ref f, w10, k[10]);
            Expand(ref w10, w11, w3, w8);
            Round(f, g, h, ref a, b, c, d, ref e, w11, k[11]);
            Expand(ref w11, w12, w4, w9);
            Round(e, f, g, ref h, a, b, c, ref d, w12, k[12]);
            Expand(ref w12, w13, w5, w10);
            Round(d, e, f, ref g, h, a, b, ref c, w13, k[13]);
            Expand(ref w13, w14, w6, w11);
            Round(c, d, e, ref f, g, h, a, ref b, w14, k[14]);
            Expand(ref w14, w15, w7, w12);
            Round(b, c, d, ref e, f, g, h, ref a, w15, k[15]);
            Expand(ref w15, w0, w8, w13);
        }

        Round(a, b, c, ref d, e, f, g, ref h, w0, k[0]);
        Round(h, a, b, ref c, d, e, f, ref g, w1, k[1]);
        Round(g, h, a, ref b, c, d, e, ref f, w2, k[2]);
        Round(f, g, h, ref a, b, c, d, ref e, w3, k[3]);
        Round(e, f, g, ref h, a, b, c, ref d, w4, k[4]);
        Round(d, e, f, ref g, h, a, b, ref c, w5, k[5]);
        Round(c, d, e, ref f, g, h, a, ref b, w6, k[6]);
        Round(b, c, d, ref e, f, g, h, ref a, w7, k[7]);
        Round(a, b, c, ref d, e, f, g, ref h, w8, k[8]);
        Round(h, a, b, ref c, d, e, f, ref g, w9, k[9]);
        Round(g, h, a, ref b, c, d, e, ref f, w10, k[10]);
        Round(f, g, h, ref a, b, c, d, ref e, w11, k[11]);
        Round(e, f, g, ref h, a, b, c, ref d, w12, k[12]);
        Round(d, e, f, ref g, h, a, b, ref c, w13, k[13]);
        Round(c, d, e, ref f, g, h, a, ref b, w14, k[14]);
        Round(b, c, d, ref e, f, g, h, ref a, w15, k[15]);

        state[0] += a;
        state[1] += b;
        state[2] += c;
        state[3] += d;
        state[4] += e;
        state[5] += f;
        state[6] += g;
        state[7] += h;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(
        Words a, Words b, Words c, ref Words d, Words e, Words f, Words g, ref Words h, Words w, uint k)
    {
        Words sigma = Avx512F.TernaryLogic(
            Avx512F.RotateRight(e, 6), Avx512F.RotateRight(e, 11), Avx512F.RotateRight(e, 25), Parity);
        Words choice = Avx512F.TernaryLogic(e, f, g, Choose);

        // Adding d early and taking it out again costs one operation, but shortens what the next round waits for.
        Words nextE = h + (w + Vector512.Create(k)) + d + choice + sigma;
        h = nextE - d + Avx512F.TernaryLogic(a, b, c, Majority);
        d = nextE;
        h += Avx512F.TernaryLogic(
            Avx512F.RotateRight(a, 2), Avx512F.RotateRight(a, 13), Avx512F.RotateRight(a, 22), Parity);
    }

    /// <summary>Turns schedule word t into word t + 16, given words t + 1, t + 9 and t + 14.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Expand(ref Words w, Words w1, Words w9, Words w14)
    {
        w += Avx512F.TernaryLogic(Avx512F.RotateRight(w1, 7), Avx512F.RotateRight(w1, 18), w1 >>> 3, Parity);
        w += w9;
        w += Avx512F.TernaryLogic(Avx512F.RotateRight(w14, 17), Avx512F.RotateRight(w14, 19), w14 >>> 10, Parity);
    }

    /// <summary>Loads a chunk of four lanes. Quarter q of result n holds word 4q + n of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void LoadFourLanes(byte** lanes, nint offset, out Words w0, out Words w1, out Words w2, out Words w3)
    {
        Words lane0 = LoadBigEndian(lanes[0] + offset), lane1 = LoadBigEndian(lanes[1] + offset);
        Words lane2 = LoadBigEndian(lanes[2] + offset), lane3 = LoadBigEndian(lanes[3] + offset);
        Words low02 = Avx512F.UnpackLow(lane0, lane2), high02 = Avx512F.UnpackHigh(lane0, lane2);
        Words low13 = Avx512F.UnpackLow(lane1, lane3), high13 = Avx512F.UnpackHigh(lane1, lane3);
        w0 = Avx512F.UnpackLow(low02, low13);
        w1 = Avx512F.UnpackHigh(low02, low13);
        w2 = Avx512F.UnpackLow(high02, high13);
        w3 = Avx512F.UnpackHigh(high02, high13);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Words LoadBigEndian(byte* chunk)
    {
        // Spelled out in full, because broadcasting a Vector128 is not folded into a constant.
        const ulong Low = 0x0405060700010203;
        const ulong High = 0x0C0D0E0F08090A0B;
        Vector512<byte> swapBytes = Vector512.Create(Low, High, Low, High, Low, High, Low, High).AsByte();
        return Avx512BW.Shuffle(Avx512F.LoadVector512(chunk), swapBytes).AsUInt32();
    }

    /// <summary>Transposes four vectors as a 4 by 4 matrix of 128-bit quarters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeQuarters(ref Words w0, ref Words w1, ref Words w2, ref Words w3)
    {
        const byte Even = 0b10_00_10_00;
        const byte Odd = 0b11_01_11_01;
        Words even01 = Avx512F.Shuffle4x128(w0, w1, Even), odd01 = Avx512F.Shuffle4x128(w0, w1, Odd);
        Words even23 = Avx512F.Shuffle4x128(w2, w3, Even), odd23 = Avx512F.Shuffle4x128(w2, w3, Odd);
        w0 = Avx512F.Shuffle4x128(even01, even23, Even);
        w1 = Avx512F.Shuffle4x128(odd01, odd23, Even);
        w2 = Avx512F.Shuffle4x128(even01, even23, Odd);
        w3 = Avx512F.Shuffle4x128(odd01, odd23, Odd);
    }
}

using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace XciMount.CardWriter;

/// <summary>Content that depends on its seed alone.</summary>
public static class MadeUp
{
    /// <summary>Bytes that do not compress.</summary>
    public static byte[] Bytes(int length, long seed = 0)
    {
        byte[] bytes = new byte[length];
        ulong state = Mix((ulong)seed);
        foreach (ref ulong word in MemoryMarshal.Cast<byte, ulong>(bytes.AsSpan()))
        {
            word = Next(ref state);
        }

        for (int i = length & ~7; i < length; i++)
        {
            bytes[i] = (byte)Next(ref state);
        }

        return bytes;
    }

    /// <summary>Bytes that LZ4 and Zstandard shrink to about half: noise, alternating with repeats of what came shortly before.</summary>
    public static byte[] Compressible(int length, long seed = 0)
    {
        byte[] bytes = Bytes(length, seed);
        ulong state = Mix(~(ulong)seed);
        for (int offset = 64; offset + 64 <= length; offset += 120)
        {
            int distance = 64 + (int)(Next(ref state) % (ulong)Math.Min(offset - 63, 1024));
            bytes.AsSpan(offset - distance, 64).CopyTo(bytes.AsSpan(offset));
        }

        return bytes;
    }

    internal static byte[] Bytes(int length, string label) =>
        Bytes(length, BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(label))));

    private static ulong Next(ref ulong state) => Mix(state += 0x9E3779B97F4A7C15);

    // The SplitMix64 finaliser.
    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}

using System.Numerics;

namespace XciMount.CardWriter;

/// <summary>Draws a mirrored two-colour pattern as a baseline JPEG. Each 8x8 block is flat, so it needs no transform.</summary>
public static class IconWriter
{
    private const int Blocks = 32;
    private const int BlocksPerCell = 4;

    /// <summary>A 256x256 picture that depends on the seed alone.</summary>
    public static byte[] Write(string seed)
    {
        List<byte> jpeg = [0xFF, 0xD8];
        void Segment(byte marker, byte[] body) => jpeg.AddRange([0xFF, marker, 0, (byte)(body.Length + 2), .. body]);

        Segment(0xE0, [.. "JFIF\0"u8, 1, 1, 0, 0, 1, 0, 1, 0, 0]);

        // With a quantiser of 8, a flat block's only coefficient is its value less 128.
        Segment(0xDB, [0, .. Enumerable.Repeat((byte)8, 64)]);
        Segment(0xC0, [8, 1, 0, 1, 0, 3, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0]);

        // Each DC size is its own four-bit code; the only AC code is a zero bit, for the end of the block.
        Segment(0xC4, [0x00, 0, 0, 0, 12, .. new byte[12], 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
        Segment(0xC4, [0x10, 1, .. new byte[15], 0]);
        Segment(0xDA, [3, 1, 0, 2, 0, 3, 0, 0, 63, 0]);
        Scan(MadeUp.Bytes(34, seed), jpeg);
        return [.. jpeg, 0xFF, 0xD9];
    }

    private static void Scan(byte[] noise, List<byte> jpeg)
    {
        int pending = 0;
        int pendingBits = 0;
        void Emit(int value, int bits)
        {
            pending = (pending << bits) | (value & ((1 << bits) - 1));
            for (pendingBits += bits; pendingBits >= 8; pendingBits -= 8)
            {
                jpeg.Add((byte)(pending >> (pendingBits - 8)));
                if (jpeg[^1] == 0xFF)
                {
                    jpeg.Add(0);
                }
            }
        }

        int[] paper = [110, 0, 0];
        int[] ink = [-20, (sbyte)noise[32] / 2, (sbyte)noise[33] / 2];
        int[] previous = [0, 0, 0];
        for (int block = 0; block < Blocks * Blocks; block++)
        {
            int column = Math.Min(block % Blocks, Blocks - 1 - (block % Blocks)) / BlocksPerCell;
            int[] colour = noise[(block / Blocks / BlocksPerCell * 4) + column] < 128 ? ink : paper;
            for (int component = 0; component < 3; component++)
            {
                int step = colour[component] - previous[component];
                int size = 32 - BitOperations.LeadingZeroCount((uint)Math.Abs(step));
                Emit(size, 4);
                Emit(step < 0 ? step - 1 : step, size);
                Emit(0, 1);
            }

            previous = colour;
        }

        Emit(-1, (8 - pendingBits) % 8);
    }
}

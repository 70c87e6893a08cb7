using XciMount.Storage;

namespace XciMount.Tests.Support;

internal static class RandomReads
{
    public const int Count = 200;

    public static void AssertMatch(byte[] expected, IStorage storage, int seed = 1)
    {
        Assert.Equal(expected.Length, storage.Length);
        AssertMatch(expected, (offset, buffer) => storage.Read(offset, buffer), seed);
    }

    /// <summary>Reads of all magnitudes, half of them within a byte of a power-of-two boundary, and last the whole.</summary>
    public static void AssertMatch(byte[] expected, Action<long, byte[]> read, int seed, int count = Count)
    {
        Random random = new(seed);
        int Blur(int value) => random.Next(2) == 0 ? value : (value & (-1 << random.Next(4, 17))) + random.Next(-1, 2);

        for (int turn = 0; turn <= count; turn++)
        {
            int offset = turn == count ? 0 : Math.Clamp(Blur(random.Next(expected.Length + 1)), 0, expected.Length);
            int end =
                turn == count ? expected.Length : Math.Clamp(Blur(offset + random.Next(2 << random.Next(17))), offset, expected.Length);
            byte[] buffer = new byte[end - offset];
            Array.Fill(buffer, (byte)0xA5);
            read(offset, buffer);
            Assert.True(expected.AsSpan(offset..end).SequenceEqual(buffer), $"Seed {seed}: bytes {offset} to {end} differ.");
        }
    }
}

namespace XciMount.Fuzz;

/// <summary>
/// The form of the fuzzer's inputs: pieces of a 16-bit count of zeros, a 16-bit length and that many bytes. The formats are
/// mostly padding, on which most mutations would otherwise be spent.
/// </summary>
internal static class ZeroRuns
{
    private const int LargestImage = 1 << 20;
    private const int ShortestRun = 0x50;

    // The zeros next to a field often belong to it or to its neighbour.
    private const int KeptZeros = 0x10;

    public static byte[] Pack(ReadOnlySpan<byte> bytes)
    {
        List<byte> packed = [];
        while (!bytes.IsEmpty)
        {
            int run = bytes.IndexOfAnyExcept((byte)0) is >= 0 and int first ? Math.Max(first - KeptZeros, 0) : bytes.Length;
            int zeros = Math.Min(run, ushort.MaxValue);
            bytes = bytes[zeros..];
            int length = Math.Min(
                bytes.IndexOf(new byte[ShortestRun]) is >= 0 and int next ? next + KeptZeros : bytes.Length, ushort.MaxValue);
            packed.AddRange([.. BitConverter.GetBytes((ushort)zeros), .. BitConverter.GetBytes((ushort)length), .. bytes[..length]]);
            bytes = bytes[length..];
        }

        return [.. packed];
    }

    public static byte[] Unpack(ReadOnlySpan<byte> packed)
    {
        using MemoryStream image = new();
        while (packed.Length >= 4 && image.Length < LargestImage)
        {
            int length = Math.Min(BitConverter.ToUInt16(packed[2..]), packed.Length - 4);
            image.SetLength(image.Position += BitConverter.ToUInt16(packed));
            image.Write(packed.Slice(4, length));
            packed = packed[(4 + length)..];
        }

        return image.ToArray();
    }
}

namespace XciMount.Formats.Ncz.Solid;

/// <summary>The unit in which unpacked bytes go to the temporary file.</summary>
internal static class Chunks
{
    public const int Size = 256 << 10;

    public static int Of(long offset) => (int)Math.Min(offset / Size, int.MaxValue);

    public static long StartOf(int chunk) => (long)chunk * Size;
}

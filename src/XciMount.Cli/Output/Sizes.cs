using System.Globalization;

namespace XciMount.Cli.Output;

/// <summary>Numbers as people read and type them.</summary>
internal static class Sizes
{
    private const string Prefixes = "KMGT";
    private const int BitsPerPrefix = 10;
    private const long TooLarge = 1L << 50;

    public static string Format(double bytes)
    {
        int power = bytes < UnitOf(1) ? 0 : Math.Min((int)Math.Log2(bytes) / BitsPerPrefix, Prefixes.Length);
        return power == 0 ? $"{bytes:F0} B" : $"{bytes / UnitOf(power):F1} {Prefixes[power - 1]}iB";
    }

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Reads 65536, 64K, 64MiB or 1.5g. Every unit is a power of 1024. Null for anything else.</summary>
    public static long? Parse(string text)
    {
        int end = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        string unit = text[end..].Trim().ToUpperInvariant();
        bool isNumber = double.TryParse(
            text[..end], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number);
        if (!isNumber || PowerOf(unit) is not { } power)
        {
            return null;
        }

        double bytes = number * UnitOf(power);
        return bytes < TooLarge ? (long)bytes : null;
    }

    private static long UnitOf(int power) => 1L << (BitsPerPrefix * power);

    private static int? PowerOf(string unit)
    {
        if (unit is "" or "B")
        {
            return 0;
        }

        int index = Prefixes.IndexOf(unit[0]);
        return index >= 0 && unit[1..] is "" or "B" or "IB" ? index + 1 : null;
    }
}

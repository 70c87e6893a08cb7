using System.Globalization;

namespace XciMount.Cli.Output;

/// <summary>Numbers as people read and type them.</summary>
internal static class Sizes
{
    private const string Prefixes = "KMGT";

    public static string Format(double bytes)
    {
        int power = bytes < 1024 ? 0 : Math.Min((int)Math.Log2(bytes) / 10, Prefixes.Length);
        return power == 0 ? $"{bytes:F0} B" : $"{bytes / (1L << (10 * power)):F1} {Prefixes[power - 1]}iB";
    }

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Reads 65536, 64K, 64MiB or 1.5g. Every unit is a power of 1024. Null for anything else.</summary>
    public static long? Parse(string text)
    {
        int end = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        string unit = text[end..].Trim().ToUpperInvariant();
        int power = unit is "" or "B" ? 0
            : unit[1..] is "" or "B" or "IB" && Prefixes.IndexOf(unit[0]) is >= 0 and int index ? index + 1
            : -1;
        bool isNumber = double.TryParse(text[..end], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number);
        return isNumber && power >= 0 && number * (1L << (10 * power)) is < 1L << 50 and double bytes ? (long)bytes : null;
    }
}

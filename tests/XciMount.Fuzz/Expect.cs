using System.Text;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Fuzz;

/// <summary>What must hold for any input at all.</summary>
internal static class Expect
{
    private const int PieceSize = 0x8000;

    private static readonly UTF8Encoding s_strictUtf8 = new(false, throwOnInvalidBytes: true);

    public static void That(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    /// <summary>Lets only untyped errors through, and says whether there was none at all.</summary>
    public static bool TypedErrors(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (ImageException fault)
        {
            That(fault.Cause.Length > 0 && fault.Remedy.EndsWith('.'), "an error lacks its cause or its remedy");
            return false;
        }
    }

    public static bool SteadyReads(IStorage storage) => SteadyReads(storage.Length, storage.Read);

    /// <summary>Reads both ends, whole and in part. An input may claim a terabyte between them.</summary>
    public static bool SteadyReads(long length, Action<long, Span<byte>> read)
    {
        That(length >= 0, "a size is negative");
        bool succeeded = true;
        foreach (long offset in length > PieceSize ? [0, length - PieceSize] : new long[1])
        {
            byte[] whole = new byte[Math.Min(length, PieceSize)];
            byte[] part = new byte[whole.Length / 2];
            int skip = whole.Length / 3;

            // Unlike fillings show a read that leaves some of its buffer as it was.
            part.AsSpan().Fill(0xA5);
            bool readBoth = TypedErrors(() => read(offset, whole)) & TypedErrors(() => read(offset + skip, part));
            That(!readBoth || part.AsSpan().SequenceEqual(whole.AsSpan(skip, part.Length)), "two reads of the same bytes differ");
            succeeded &= readBoth;
        }

        return succeeded;
    }

    /// <summary>The platforms' rules, stated apart from the code that follows them.</summary>
    public static void FitNames(IEnumerable<string> names, NameStyle style)
    {
        HashSet<string> seen = new(style == NameStyle.Windows ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
        foreach (string name in names)
        {
            int bytes = s_strictUtf8.GetByteCount(name);
            bool isFit = name is not ("" or "." or "..") && name.IndexOfAny(['/', '\0']) < 0
                && (style == NameStyle.Windows ? FitsWindows(name) : bytes <= 255);
            That(isFit && seen.Add(name), $"the name '{name}' is unfit for {style}, or repeats");
        }
    }

    private static bool FitsWindows(string name) =>
        name.Length <= 255 && name[^1] is not ('.' or ' ') && !name.Any(unit => unit < ' ' || "\\:?*\"<>|".Contains(unit))
        && name.Split('.')[0].TrimEnd(' ').ToUpperInvariant() is not ("CON" or "PRN" or "AUX" or "NUL" or "COM1" or "LPT1");
}

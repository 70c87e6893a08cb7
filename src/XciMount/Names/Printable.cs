using System.Text;

namespace XciMount.Names;

/// <summary>Makes text from an image safe for a terminal or a log.</summary>
public static class Printable
{
    /// <summary>Writes control characters, line separators and direction marks as \xNN or \uNNNN.</summary>
    public static string Escape(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        StringBuilder safe = new();
        foreach (char unit in text)
        {
            _ = unit switch
            {
                _ when char.IsControl(unit) => safe.Append($"\\x{(int)unit:X2}"),
                '\u061C' or '\u200E' or '\u200F' or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') =>
                    safe.Append($"\\u{(int)unit:X4}"),
                _ => safe.Append(unit),
            };
        }

        return safe.ToString();
    }
}

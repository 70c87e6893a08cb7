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
            if (char.IsControl(unit))
            {
                safe.Append($"\\x{(int)unit:X2}");
            }
            else if (IsSeparatorOrDirectionMark(unit))
            {
                safe.Append($"\\u{(int)unit:X4}");
            }
            else
            {
                safe.Append(unit);
            }
        }

        return safe.ToString();
    }

    private static bool IsSeparatorOrDirectionMark(char unit) =>
        unit is '\u061C' or '\u200E' or '\u200F' or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}

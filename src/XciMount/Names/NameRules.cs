using System.Buffers;
using System.Text;

namespace XciMount.Names;

/// <summary>Turns stored names into names that a platform can hold.</summary>
internal sealed class NameRules
{
    public const int MaxLength = 255;

    // An escaped tilde, since no name that needs no escape is likely to hold one.
    private const string Counter = "%7E";
    private const int LongestKeptExtension = 16;
    private const int ReservedIndex = -1;
    private const int ControlCharacterCount = 0x20;

    // Only bytes outside ASCII can fail to be UTF-8.
    private const char FirstRawByte = (char)(StoredName.RawByteBase + 0x80);
    private const char LastRawByte = (char)(StoredName.RawByteBase + 0xFF);

    private static readonly NameRules s_posix = new(NameStyle.Posix, forbidden: "/\0", StringComparer.Ordinal);
    private static readonly NameRules s_windows =
        new(NameStyle.Windows, forbidden: ControlCharacters() + "/\\:?*\"<>|", StringComparer.OrdinalIgnoreCase);

    private readonly SearchValues<char> _forbidden;

    private NameRules(NameStyle style, string forbidden, StringComparer comparer)
    {
        Style = style;
        Comparer = comparer;
        _forbidden = SearchValues.Create(forbidden);
    }

    public NameStyle Style { get; }

    public StringComparer Comparer { get; }

    public static NameRules For(NameStyle style) => style == NameStyle.Windows ? s_windows : s_posix;

    /// <summary>
    /// Replaces each stored name of one folder with a unique one that the platform can hold, and returns the index of
    /// each. A name that needs no change keeps it; of equal names, the first does.
    /// </summary>
    /// <param name="reserved">Names that the folder uses for something else. They are returned with index -1.</param>
    public Dictionary<string, int> Assign(Span<string> names, params ReadOnlySpan<string> reserved)
    {
        Dictionary<string, int> taken = new(names.Length, Comparer);
        foreach (string name in reserved)
        {
            taken.Add(name, ReservedIndex);
        }

        List<int> toRename = [];
        for (int index = 0; index < names.Length; index++)
        {
            if (!CanHold(names[index]) || !taken.TryAdd(names[index], index))
            {
                toRename.Add(index);
            }
        }

        // One counter for the folder keeps the cost linear when all names are alike.
        int counter = 0;
        foreach (int index in toRename)
        {
            string escaped = Escape(names[index]);
            string name = escaped;
            while (LengthOf(name) > MaxLength || !taken.TryAdd(name, index))
            {
                name = WithCounter(escaped, ++counter);
            }

            names[index] = name;
        }

        return taken;
    }

    public bool CanHold(string name)
    {
        ReadOnlySpan<char> text = name;
        bool isOrdinary = !text.IsEmpty
            && !text.ContainsAny(_forbidden)
            && !text.ContainsAnyInRange(FirstRawByte, LastRawByte)
            && !MustEscapeFirst(name)
            && !MustEscapeLast(name);
        return (isOrdinary || Escape(name) == name) && LengthOf(name) <= MaxLength;
    }

    /// <summary>Writes what the platform forbids as %XX. The result may still be too long, or another's name.</summary>
    public string Escape(string name)
    {
        StringBuilder escaped = new();
        for (int index = 0; index < name.Length; index++)
        {
            char unit = name[index];
            bool isRawByte = char.IsLowSurrogate(unit) && (index == 0 || !char.IsHighSurrogate(name[index - 1]));
            bool isBadStart = index == 0 && MustEscapeFirst(name);
            bool isBadEnd = index == name.Length - 1 && MustEscapeLast(name);
            if (isRawByte || _forbidden.Contains(unit) || isBadStart || isBadEnd)
            {
                escaped.Append($"%{unit & 0xFF:X2}");
            }
            else
            {
                escaped.Append(unit);
            }
        }

        return name.Length == 0 ? "%00" : escaped.ToString();
    }

    /// <summary>Shortens the stem, by whole characters, until it fits in a name with the suffix.</summary>
    public string Fit(string stem, string suffix)
    {
        int room = MaxLength - LengthOf(suffix);
        int kept = 0;
        foreach (Rune rune in stem.EnumerateRunes())
        {
            room -= Style == NameStyle.Windows ? rune.Utf16SequenceLength : rune.Utf8SequenceLength;
            if (room < 0)
            {
                break;
            }

            kept += rune.Utf16SequenceLength;
        }

        return stem[..kept] + suffix;
    }

    private static string ControlCharacters() =>
        string.Concat(Enumerable.Range(0, ControlCharacterCount).Select(code => (char)code));

    private string WithCounter(string name, int counter)
    {
        int dot = name.LastIndexOf('.');
        bool keepsExtension = dot > 0 && name.Length - dot <= LongestKeptExtension;
        int stemLength = keepsExtension ? dot : name.Length;
        return Fit(name[..stemLength], $"{Counter}{counter}{name[stemLength..]}");
    }

    private int LengthOf(string name) => Style == NameStyle.Windows ? name.Length : Encoding.UTF8.GetByteCount(name);

    private bool MustEscapeFirst(string name) =>
        name is "." or ".." || (Style == NameStyle.Windows && IsWindowsDevice(name));

    private bool MustEscapeLast(string name) =>
        name is "." or ".." || (Style == NameStyle.Windows && name[^1] is '.' or ' ');

    // Windows ignores the extension and trailing spaces of a device name.
    private static bool IsWindowsDevice(ReadOnlySpan<char> name)
    {
        int dot = name.IndexOf('.');
        ReadOnlySpan<char> stem = (dot >= 0 ? name[..dot] : name).TrimEnd(' ');
        if (stem.Length > "CONOUT$".Length)
        {
            return false;
        }

        Span<char> upper = stackalloc char[stem.Length];
        stem.ToUpperInvariant(upper);
        bool isPort = upper is [_, _, _, (>= '0' and <= '9') or '¹' or '²' or '³'] && upper[..3] is "COM" or "LPT";
        return isPort || upper is "CON" or "PRN" or "AUX" or "NUL" or "CONIN$" or "CONOUT$";
    }
}

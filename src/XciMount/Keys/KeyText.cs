using System.Buffers;
using XciMount.Faults;

namespace XciMount.Keys;

/// <param name="Fields">What stands before any comment.</param>
/// <param name="Comment">The fields of the comment.</param>
internal readonly record struct KeyLine(int Number, string[] Fields, string[] Comment);

/// <summary>Reads a key file or a title-key list, in whatever form a person's tools have saved it.</summary>
internal static class KeyText
{
    // Besides "=", "," and "|": what editors, spreadsheets and web pages leave around the fields.
    private static readonly char[] s_separators =
        ['=', ',', '|', ':', ';', ' ', '\t', '"', '\'', '“', '”', '\u00A0', '\u200B', '\u3000', '\uFEFF', '\uFFFD'];

    private static readonly SearchValues<char> s_isSeparator = SearchValues.Create(s_separators);

    /// <param name="isPipe">Whether the path leads to something that a person cannot edit.</param>
    /// <exception cref="KeyException">The file cannot be read or is too large.</exception>
    public static byte[] Load(string path, out bool isPipe)
    {
        try
        {
            // Read as a stream of unknown length, so that the file can be a pipe from a password manager.
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using MemoryStream content = new();
            byte[] buffer = new byte[0x4000];
            while (content.Length <= Limits.KeyFileSize && file.Read(buffer) is > 0 and int count)
            {
                content.Write(buffer, 0, count);
            }

            isPipe = !file.CanSeek || NamesDescriptor(path);
            return content.Length <= Limits.KeyFileSize
                ? content.ToArray()
                : throw new KeyException(
                    $"{path} is too large for a key file (over {Limits.KeyFileSize >> 20} MiB)", "Check the path.");
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            string reason = Directory.Exists(path) ? "it is a folder" : FileErrors.Describe(error);
            throw new KeyException(
                $"the key file {path} cannot be read: {reason}", "Check the path given to --keys or --title-keys.");
        }
    }

    /// <summary>Whether it is a path such as /dev/stdin or /dev/fd/63, beside which no file can lie.</summary>
    public static bool NamesDescriptor(string path) =>
        Path.GetDirectoryName(path) is "/dev" or "/dev/fd"
        || path.StartsWith("/proc/", StringComparison.Ordinal)
        || path.StartsWith(@"\\.\pipe\", StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<KeyLine> Lines(byte[] content)
    {
        // Dropping NULs reads UTF-16 that has no byte-order mark, since every name and value is ASCII.
        bool isMarkedWide = content is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..];
        bool keepsAll = isMarkedWide || !content.Contains((byte)0);
        using StreamReader reader =
            new(new MemoryStream(keepsAll ? content : Array.FindAll(content, value => value != 0)));
        int number = 0;
        while (reader.ReadLine() is { } text)
        {
            // The reader knows only CR and LF.
            foreach (string line in text.Replace("\0", "").ReplaceLineEndings("\n").Split('\n'))
            {
                int comment = CommentStart(line);
                yield return new KeyLine(++number, Split(line[..comment]), Split(line[comment..].Replace('#', ' ')));
            }
        }
    }

    /// <summary>The bytes, or null unless the field is just so many in hex.</summary>
    public static byte[]? ParseHex(string field, int length)
    {
        string digits = field.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? field[2..] : field;
        return digits.Length == length * 2 && digits.All(char.IsAsciiHexDigit) ? Convert.FromHexString(digits) : null;
    }

    private static string[] Split(string text) => text.Split(s_separators, StringSplitOptions.RemoveEmptyEntries);

    // A semicolon starts a comment, except straight behind the first field, where many spreadsheets put one.
    private static int CommentStart(string line)
    {
        int semicolon = line.IndexOf(';');
        ReadOnlySpan<char> first = line.AsSpan(0, Math.Max(semicolon, 0)).Trim('"');
        bool partsFields = !first.IsEmpty && !first.ContainsAny(s_isSeparator);
        int start = partsFields ? line.IndexOf('#') : line.AsSpan().IndexOfAny(';', '#');
        return start < 0 ? line.Length : start;
    }
}

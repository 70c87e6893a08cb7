using System.Buffers;
using System.Text;
using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>A file of "name = hex" lines. A line is judged only when its key is asked for.</summary>
internal sealed class KeyFile
{
    // Besides "=" and ",": what editors, spreadsheets and web pages leave around the two fields.
    private static readonly char[] s_separators =
        ['=', ',', ':', ' ', '\t', '"', '\'', '“', '”', '\u00A0', '\u200B', '\u3000', '\uFEFF', '\uFFFD'];

    private static readonly SearchValues<char> s_isSeparator = SearchValues.Create(s_separators);

    private readonly Dictionary<string, List<(int Line, string Value)>> _lines = new(StringComparer.OrdinalIgnoreCase);

    public KeyFile(string path, byte[] content)
    {
        Path = path;

        // Dropping NULs reads UTF-16 that has no byte-order mark, since every name and value is ASCII.
        using StreamReader decoder = new(new MemoryStream(content), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        int number = 0;
        foreach (ReadOnlySpan<char> line in decoder.ReadToEnd().Replace("\0", "").AsSpan().EnumerateLines())
        {
            number++;
            if (FieldsOf(line) is [string name, .. string[] rest])
            {
                _lines.TryAdd(name, []);
                _lines[name].Add((number, rest.FirstOrDefault("")));
            }
        }
    }

    public string Path { get; }

    /// <summary>Whether any line has a name that passes the test.</summary>
    public bool Has(Func<string, bool> isWanted) => _lines.Keys.Any(isWanted);

    /// <exception cref="KeyException">The file cannot be read or is too large.</exception>
    public static KeyFile Load(string path)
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

            return content.Length <= Limits.KeyFileSize
                ? new KeyFile(path, content.ToArray())
                : throw new KeyException($"{path} is too large for a key file (over {Limits.KeyFileSize >> 20} MiB)", "Check the path.");
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            string reason = Directory.Exists(path) ? "it is a folder" : FileErrors.Describe(error);
            throw new KeyException($"the key file {path} cannot be read: {reason}", "Check the path given to --keys or --title-keys.");
        }
    }

    /// <summary>The key, or null if no line has its name. Of several well-formed lines the last counts.</summary>
    /// <exception cref="KeyException">Every line with that name is malformed.</exception>
    public byte[]? Find(string name, int length)
    {
        if (!_lines.TryGetValue(name, out List<(int Line, string Value)>? lines))
        {
            return null;
        }

        string? digits = lines
            .Select(line => line.Value.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? line.Value[2..] : line.Value)
            .LastOrDefault(value => value.Length == length * 2 && value.All(char.IsAsciiHexDigit));
        return digits is not null
            ? Convert.FromHexString(digits)
            : throw new KeyException(
                $"{Path}, line {lines[^1].Line}: {name} is malformed", $"Write the line as \"{name} = \" and {length * 2} hex digits.");
    }

    private static string[] FieldsOf(ReadOnlySpan<char> line)
    {
        // A semicolon starts a comment, except straight behind the name, where much of the world's spreadsheets put one.
        string text = line.ToString();
        int semicolon = line.IndexOf(';');
        if (semicolon > 0 && line[..semicolon].Trim('"') is { IsEmpty: false } name && !name.ContainsAny(s_isSeparator))
        {
            text = $"{name} {line[(semicolon + 1)..]}";
        }

        return text.Split([';', '#'], 2)[0].Split(s_separators, 3, StringSplitOptions.RemoveEmptyEntries);
    }
}

using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>A file of "name = hex" lines. A line is judged only when its key is asked for.</summary>
internal sealed class KeyFile
{
    private readonly ILookup<string, (int Line, string Value)> _lines;

    public KeyFile(string path, byte[] content)
    {
        Path = path;
        _lines = KeyText.Lines(content).Where(line => line.Fields.Length > 0).ToLookup(
            line => line.Fields[0],
            line => (line.Number, line.Fields.ElementAtOrDefault(1) ?? ""),
            StringComparer.OrdinalIgnoreCase);
    }

    public string Path { get; }

    /// <summary>Whether any line has a name that passes the test.</summary>
    public bool Has(Func<string, bool> isWanted) => _lines.Any(named => isWanted(named.Key));

    /// <exception cref="KeyException">The file cannot be read or is too large.</exception>
    public static KeyFile Load(string path) => new(path, KeyText.Load(path, out _));

    /// <summary>The key, or null if no line has its name. Of several well-formed lines the last counts.</summary>
    /// <exception cref="KeyException">Every line with that name is malformed.</exception>
    public byte[]? Find(string name, int length)
    {
        if (!_lines.Contains(name))
        {
            return null;
        }

        return _lines[name].Select(line => KeyText.ParseHex(line.Value, length)).LastOrDefault(key => key is not null)
            ?? throw Malformed(Path, _lines[name].Last().Line, name, length);
    }

    public static KeyException Malformed(string path, int line, string name, int length) => new(
        $"{path}, line {line}: {name} is malformed", $"Write the line as \"{name} = \" and {length * 2} hex digits.");
}

using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace XciMount.Dats;

/// <summary>The text of a DAT from its first word on, however an editor saved it.</summary>
internal sealed partial class DatText : IDisposable
{
    private const int LongestDeclaration = 200;

    private readonly ArraySegment<byte> _bytes;
    private readonly StreamReader _reader;

    public DatText(string name, ArraySegment<byte> bytes)
    {
        Name = name;
        _bytes = bytes;
        MemoryStream stream = new(bytes.Array!, bytes.Offset, bytes.Count);
        _reader = new StreamReader(stream, EncodingWithoutMark(bytes), detectEncodingFromByteOrderMarks: true);

        // XML allows nothing before its declaration, but a pasted file often starts with an empty line.
        while (_reader.Peek() is >= 0 and int next && (char.IsWhiteSpace((char)next) || next == '\uFEFF'))
        {
            FirstLine += _reader.Read() == '\n' ? 1 : 0;
        }

        IsXml = _reader.Peek() == '<';
    }

    public string Name { get; }

    public TextReader Reader => _reader;

    /// <summary>The number of the line at which <see cref="Reader"/> starts.</summary>
    public int FirstLine { get; } = 1;

    public bool IsXml { get; }

    public bool Contains(string text) => _bytes.AsSpan().IndexOf(_reader.CurrentEncoding.GetBytes(text)) >= 0;

    public void Dispose() => _reader.Dispose();

    // Editors change the encoding and leave the declaration, so the bytes are believed first. A code page that is not
    // declared is not guessed: its letters show as U+FFFD in a name, and no match depends on a name.
    private static Encoding EncodingWithoutMark(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => DeclaredCodePage(bytes) ?? Encoding.UTF8,
    };

    private static Encoding? DeclaredCodePage(ReadOnlySpan<byte> bytes)
    {
        string start = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, LongestDeclaration)]);
        string name = Declaration().Match(start).Groups["name"].Value;
        return name.ToLowerInvariant() is "iso-8859-1" or "latin1"
            ? Encoding.Latin1
            : CodePagesEncodingProvider.Instance.GetEncoding(name);
    }

    [GeneratedRegex("""<\?xml[^>]*encoding\s*=\s*["'](?<name>[\w.-]+)""")]
    private static partial Regex Declaration();
}

using System.Buffers.Binary;
using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>
/// A list of title keys. Tools order their columns differently, so a line that has a rights ID in any column offers its
/// other fields of the same shape as keys.
/// </summary>
internal sealed class TitleKeyList(string path, byte[] content)
{
    private const int ValueSize = 16;

    // No list has more such columns, and each is paired with every other.
    private const int MostValuesInLine = 4;

    // Numbers and no index, as a list can have a hundred thousand lines and few are ever looked up.
    private readonly List<Pair> _pairs = [.. KeyText.Lines(content).SelectMany(PairsIn)];

    public string Path => path;

    public bool IsPipe { get; private init; }

    /// <exception cref="KeyException">The file cannot be read or is too large.</exception>
    public static TitleKeyList Load(string path) => new(path, KeyText.Load(path, out bool isPipe)) { IsPipe = isPipe };

    /// <summary>The encrypted keys, from the last line to the first. Zeros are how lists mark an unknown key.</summary>
    public IEnumerable<byte[]> Find(string rightsId) => PairsWith(rightsId)
        .Where(pair => !pair.IsComment && !pair.IsAlone)
        .Select(pair => pair.First == ToNumber(rightsId) ? pair.Second : pair.First)
        .Where(key => key != 0)
        .Select(ToBytes);

    /// <summary>For a rights ID that gave no key: what is wrong with a line that names it, if one does.</summary>
    public KeyException? FindFault(string rightsId) => PairsWith(rightsId)
        .Select(pair => pair switch
        {
            { IsComment: false, IsAlone: true } => KeyFile.Malformed(path, pair.Line, rightsId, ValueSize),
            { IsComment: true, IsAlone: false } => new KeyException(
                $"{path}, line {pair.Line}: the title key of rights ID {rightsId} stands in a comment",
                "Remove the # or ; before it."),
            _ => null,
        })
        .FirstOrDefault(fault => fault is not null);

    private static IEnumerable<Pair> PairsIn(KeyLine line)
    {
        UInt128[] values = ValuesIn(line.Fields);

        // Behind a column without a value, a # or ; is part of a game's name, or parts the columns.
        bool hasNameFirst = values.Length == 0 && line.Fields.Length > 0;
        return PairsOf(values, line.Number, isComment: false)
            .Concat(PairsOf(ValuesIn(line.Comment), line.Number, isComment: !hasNameFirst));
    }

    private static IEnumerable<Pair> PairsOf(UInt128[] values, int line, bool isComment) => values is [var only]
        ? [new Pair(only, only, line, isComment)]
        : values.SelectMany(
            (first, index) => values[(index + 1)..].Select(next => new Pair(first, next, line, isComment)));

    private static UInt128[] ValuesIn(string[] fields) => [.. fields
        .Select(field => KeyText.ParseHex(field, ValueSize))
        .OfType<byte[]>()
        .Take(MostValuesInLine)
        .Select(bytes => BinaryPrimitives.ReadUInt128BigEndian(bytes))];

    private static UInt128 ToNumber(string hex) => BinaryPrimitives.ReadUInt128BigEndian(Convert.FromHexString(hex));

    private static byte[] ToBytes(UInt128 number)
    {
        byte[] bytes = new byte[ValueSize];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, number);
        return bytes;
    }

    private IEnumerable<Pair> PairsWith(string rightsId)
    {
        UInt128 wanted = ToNumber(rightsId);
        return _pairs.Where(pair => pair.First == wanted || pair.Second == wanted).Reverse();
    }

    /// <summary>Two values of one line. A line's only value is paired with itself.</summary>
    private readonly record struct Pair(UInt128 First, UInt128 Second, int Line, bool IsComment)
    {
        public bool IsAlone => First == Second;
    }
}

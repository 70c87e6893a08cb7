using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>
/// A list of title keys. Tools order their columns differently, so each line that has a rights ID in any column
/// offers its other fields of the same shape as keys.
/// </summary>
internal sealed class TitleKeyList
{
    private const int FieldSize = 16;

    // No list has more such columns, and each is paired with every other.
    private const int MostValuesInLine = 4;

    private readonly ILookup<string, Mention> _mentions;

    public TitleKeyList(string path, byte[] content)
    {
        Path = path;
        _mentions = KeyText.Lines(content).SelectMany(MentionsIn).ToLookup(mention => mention.RightsId);
    }

    public string Path { get; }

    public bool IsPipe { get; private init; }

    /// <exception cref="KeyException">The file cannot be read or is too large.</exception>
    public static TitleKeyList Load(string path) => new(path, KeyText.Load(path, out bool isPipe)) { IsPipe = isPipe };

    /// <summary>The encrypted keys, from the last line to the first. Zeros are how lists mark an unknown key.</summary>
    public IEnumerable<byte[]> Find(string rightsId) => _mentions[rightsId]
        .Reverse()
        .Where(mention => !mention.IsComment)
        .SelectMany(mention => mention.Others)
        .Where(key => key.AsSpan().ContainsAnyExcept((byte)0));

    /// <summary>For a rights ID of which no key was found: what is wrong with the line that names it, if one does.</summary>
    public KeyException? FindFault(string rightsId) => _mentions[rightsId].Reverse()
        .Select(mention => mention switch
        {
            { IsComment: false, Others: [] } => KeyFile.Malformed(Path, mention.Line, rightsId, FieldSize),
            { IsComment: true, Others: [_, ..] } => new KeyException(
                $"{Path}, line {mention.Line}: the title key of rights ID {rightsId} stands in a comment",
                "Remove the # or ; before it."),
            _ => null,
        })
        .FirstOrDefault(fault => fault is not null);

    private static IEnumerable<Mention> MentionsIn(KeyLine line)
    {
        byte[][] values = ValuesIn(line.Fields);
        byte[][] inComment = ValuesIn(line.Comment);

        // Behind a column without a value, a # or ; is part of a game's name, or parts the columns.
        bool hasNameFirst = values.Length == 0 && line.Fields.Length > 0;
        return hasNameFirst
            ? MentionsOf(inComment, line.Number, isComment: false)
            : [.. MentionsOf(values, line.Number, isComment: false), .. MentionsOf(inComment, line.Number, isComment: true)];
    }

    private static IEnumerable<Mention> MentionsOf(byte[][] values, int line, bool isComment) => values.Select(value =>
        new Mention(Convert.ToHexStringLower(value), [.. values.Where(other => other != value)], line, isComment));

    private static byte[][] ValuesIn(string[] fields) =>
        [.. fields.Select(field => KeyText.ParseHex(field, FieldSize)).OfType<byte[]>().Take(MostValuesInLine)];

    private sealed record Mention(string RightsId, byte[][] Others, int Line, bool IsComment);
}

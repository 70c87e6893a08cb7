using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using XciMount.Names;

namespace XciMount.Dats;

/// <summary>A file that a DAT lists.</summary>
/// <param name="Strongest">The best of its hashes, and null if it has only a CRC.</param>
internal sealed record DatRom(string Game, string Name, long Size, uint? Crc, DatHash? Strongest);

internal sealed record DatHash(HashAlgorithmName Algorithm, byte[] Value);

/// <summary>The fields of a <c>rom</c> as either syntax gives them.</summary>
internal sealed class RomFields(string file, int line)
{
    private const int LongestQuote = 80;

    private static readonly (string Field, HashAlgorithmName Algorithm, int Size)[] s_strongestFirst =
    [
        ("sha256", HashAlgorithmName.SHA256, SHA256.HashSizeInBytes),
        ("sha1", HashAlgorithmName.SHA1, SHA1.HashSizeInBytes),
        ("md5", HashAlgorithmName.MD5, MD5.HashSizeInBytes),
    ];

    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public void Add(string field, string value)
    {
        // DATs write a hash that nobody knows as nothing or as a dash.
        if (value.Trim() is { Length: > 0 } trimmed and not "-")
        {
            _values[field] = trimmed;
        }
    }

    /// <summary>Null for an entry that nothing could match, such as a game that is not dumped yet.</summary>
    /// <exception cref="DatException">
    /// A value is malformed. Passing over a hash would let a weaker one decide.
    /// </exception>
    public DatRom? ToRom()
    {
        long? size = ReadSize();
        uint? crc = ReadCrc();
        DatHash? strongest = ReadStrongest();
        return size is null || (crc is null && strongest is null)
            ? null
            : new DatRom(Game: "", _values.GetValueOrDefault("name", ""), size.Value, crc, strongest);
    }

    private static string WithoutHexPrefix(string text) =>
        text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? text[2..] : text;

    private long? ReadSize()
    {
        if (!_values.TryGetValue("size", out string? text))
        {
            return null;
        }

        string digits = WithoutHexPrefix(text);
        NumberStyles style = digits.Length < text.Length ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return long.TryParse(digits, style, CultureInfo.InvariantCulture, out long size) && size >= 0
            ? size
            : throw Malformed("size", "a number of bytes");
    }

    // Some tools write it as a number, without its leading zeros.
    private uint? ReadCrc()
    {
        if (!_values.TryGetValue("crc", out string? text))
        {
            return null;
        }

        string digits = WithoutHexPrefix(text).PadLeft(2 * sizeof(uint), '0');
        return BinaryPrimitives.ReadUInt32BigEndian(ReadHex("crc", digits, sizeof(uint)));
    }

    private DatHash? ReadStrongest()
    {
        foreach ((string field, HashAlgorithmName algorithm, int size) in s_strongestFirst)
        {
            if (_values.TryGetValue(field, out string? text))
            {
                return new DatHash(algorithm, ReadHex(field, WithoutHexPrefix(text), size));
            }
        }

        return null;
    }

    private byte[] ReadHex(string field, string digits, int size) =>
        digits.Length == 2 * size && digits.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(digits)
            : throw Malformed(field, $"{2 * size} hex digits");

    private DatException Malformed(string field, string expected)
    {
        string value = _values[field];
        string quoted = Printable.Escape(value[..Math.Min(value.Length, LongestQuote)]);
        return DatException.AtLine(file, line, $"the {field} '{quoted}' is not {expected}");
    }
}

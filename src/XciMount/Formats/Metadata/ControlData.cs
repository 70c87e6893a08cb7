using System.IO.Compression;
using System.Text;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Storage;

namespace XciMount.Formats.Metadata;

internal sealed record LocalName(string Language, string Name, string Publisher);

/// <summary>What control.nacp says of a title.</summary>
/// <param name="Names">The languages that have a name, in stored order.</param>
internal sealed record ControlData(IReadOnlyList<LocalName> Names, string DisplayVersion)
{
    private const int EntrySize = 0x300;
    private const int NameSize = 0x200;
    private const int NameBlockSize = 16 * EntrySize;
    private const int MostDeflatedEntries = 32;
    private const int DisplayVersionOffset = 0x3060;
    private const int IsDeflatedOffset = 0x3215;

    public static IReadOnlyList<string> Languages { get; } =
    [
        "AmericanEnglish", "BritishEnglish", "Japanese", "French", "German", "LatinAmericanSpanish", "Spanish",
        "Italian", "Dutch",
        "CanadianFrench", "Portuguese", "Russian", "Korean", "TraditionalChinese", "SimplifiedChinese",
        "BrazilianPortuguese",
        "Polish", "Thai",
    ];

    public static ControlData Read(IStorage file)
    {
        if (file.Length <= IsDeflatedOffset)
        {
            throw DamagedDataException.Malformed("control.nacp", "it is too short");
        }

        byte[] bytes = file.ReadBytes(0, IsDeflatedOffset + 1);
        byte[] block = bytes[IsDeflatedOffset] == 1 ? Inflate(bytes) : bytes[..NameBlockSize];
        IEnumerable<LocalName> names = block.Chunk(EntrySize).Select((entry, index) => new LocalName(
            Languages.ElementAtOrDefault(index)
                ?? $"Language{index}", Text(entry.AsSpan(0, NameSize)), Text(entry.AsSpan(NameSize))));
        return new ControlData(
            [.. names.Where(name => name.Name.Length > 0)], Text(bytes.AsSpan(DisplayVersionOffset, 0x10)));
    }

    private static string Text(ReadOnlySpan<byte> field) => Encoding.UTF8.GetString(StoredName.UpToNul(field));

    // The output has a fixed size, so a bomb costs no more than a real block.
    private static byte[] Inflate(byte[] nacp)
    {
        try
        {
            using DeflateStream stream = new(
                new MemoryStream(nacp, 2, Math.Min((int)nacp.U16(0), NameBlockSize - 2)), CompressionMode.Decompress);
            byte[] block = new byte[MostDeflatedEntries * EntrySize];
            stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
            return block;
        }
        catch (InvalidDataException)
        {
            throw DamagedDataException.Malformed("control.nacp", "its names cannot be inflated");
        }
    }
}

using System.Text;
using XciMount.CardWriter;

namespace XciMount.Tests.WinFsp.Shared;

/// <summary>A card with what Windows finds hard: forbidden names, case twins, Unicode, long paths and a large folder.</summary>
internal static class AwkwardCard
{
    public const int LargeFolder = 700;
    public const string TitleFolder = "Île%3A 灯台 [0100AAAABBBB0000]";
    public const string TitlePath = $@"titles\{TitleFolder}";
    public const string RomFs = $@"\{TitlePath}\romfs";

    public static readonly byte[] Data = MadeUp.Bytes(300_001);

    /// <summary>Longer than both MAX_PATH and the paths whose true case WinFsp takes.</summary>
    public static readonly string LongPath = string.Join('/', Enumerable.Range(0, 6).Select(level => new string((char)('A' + level), 200)));

    private static readonly (string Stored, string Shown)[] s_names =
    [
        ("Twin.txt", "Twin.txt"), ("twin.txt", "twin%7E1.txt"), ("a:b?.txt", "a%3Ab%3F.txt"), (@"back\slash", "back%5Cslash"),
        ("dot.", "dot%2E"), ("space ", "space%20"), ("CON", "%43ON"), ("nul.txt", "%6Eul.txt"), ("..", "%2E%2E"),
        ("こんにちは🌊.txt", "こんにちは🌊.txt"), (new string('n', 255), new string('n', 255)),
    ];

    public static BuiltTitle Title { get; } = new TitleSpec { Name = "Île: 灯台", Base = new ReleaseSpec(Files()) }.Build();

    public static BuiltImage Image { get; } = CardSpec.Of(Title.Entries).Build();

    /// <summary>The RomFS as Windows must show it, by paths with slashes.</summary>
    public static Dictionary<string, byte[]> Expected() =>
        s_names.Select(name => KeyValuePair.Create($"names/{name.Shown}", Encoding.UTF8.GetBytes(name.Stored)))
            .Concat(Files()).ToDictionary();

    /// <summary>The card with one byte changed, far into Data.bin.</summary>
    public static byte[] Damaged()
    {
        byte[] bytes = Image.ToArray();
        bytes[Image.OffsetOf(Title.Base.RomFs, "Data.bin", 200_000)] ^= 1;
        return bytes;
    }

    private static FileSet Files()
    {
        FileSet files = new() { { "Data.bin", Data }, { "empty", "" }, { LongPath, "far down" } };
        foreach ((string stored, _) in s_names)
        {
            files.Folder("names").AddRaw(Encoding.UTF8.GetBytes(stored), Encoding.UTF8.GetBytes(stored));
        }

        // Not in alphabetical order, so that a marker cannot be found by comparing.
        for (int number = LargeFolder; number > 0; number--)
        {
            files.Add($"large/File {number}", $"{number}");
        }

        return files;
    }
}

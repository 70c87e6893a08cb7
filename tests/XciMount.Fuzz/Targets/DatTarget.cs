using System.IO.Compression;
using System.Text;
using XciMount.Dats;

namespace XciMount.Fuzz.Targets;

/// <summary>DATs in both syntaxes, bare and in a ZIP.</summary>
internal sealed class DatTarget : Target
{
    private const string Xml = """
        <?xml version="1.0" encoding="windows-1252"?>
        <!DOCTYPE datafile SYSTEM "datafile.dtd">
        <datafile><dir name="d"><game name="A &amp; é"><rom name="a.xci" size="12" crc="0BADF00D"
        md5="00112233445566778899aabbccddeeff"/></game></dir></datafile>
        """;

    private const string ClrMamePro = """
        clrmamepro ( name "Made up" )
        game ( name "A (World)" rom ( name A(1).xci size 0x10 baddump crc f00d sha1 00112233445566778899aabbccddeeff00112233 ) )
        dir ( name d game( name B rom( size 1 crc 1) ) )
        """;

    public override IEnumerable<byte[]> Seeds() =>
    [
        Encoding.UTF8.GetBytes(Xml),
        Encoding.Latin1.GetBytes(Xml),
        Encoding.UTF8.GetBytes(ClrMamePro),
        [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(ClrMamePro)],
        Zip(ClrMamePro),
    ];

    public override bool Run(byte[] input)
    {
        try
        {
            DatFile.Parse("input.dat", input, rom =>
                Expect.That(rom.Size >= 0 && (rom.Crc is not null || rom.Strongest is not null), "an entry lacks a size or a hash"));
            return true;
        }
        catch (DatException refusal)
        {
            Expect.That(refusal.Message.Contains("input.dat") && refusal.Message.EndsWith('.'), "an error lacks its file or its remedy");
            return false;
        }
    }

    private static byte[] Zip(string text)
    {
        using MemoryStream bytes = new();
        using (ZipArchive zip = new(bytes, ZipArchiveMode.Create))
        using (StreamWriter writer = new(zip.CreateEntry("a.dat").Open()))
        {
            writer.Write(text);
        }

        return bytes.ToArray();
    }
}

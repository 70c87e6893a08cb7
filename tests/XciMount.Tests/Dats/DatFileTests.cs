using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using XciMount.Dats;
using XciMount.Tests.Support;

namespace XciMount.Tests.Dats;

public sealed class DatFileTests : ImageTest
{
    private const string Md5 = "00112233445566778899AABBCCDDEEFF";
    private const string Sha1 = Md5 + "01234567";
    private const string Entry = $"Pokémon & Co (World)|a b.xci|1000|0BADF00D|{Sha1}";

    private const string Xml = $"""
        <?xml version="1.0" encoding="windows-1252"?>
        <!DOCTYPE datafile SYSTEM "datafile.dtd">
        <datafile><header><name>Made up</name></header>
        <game name="Pokémon &amp; Co (World)"><rom name="a b.xci" size="1000" crc="0badf00d" md5="{Md5}" sha1="{Sha1}"/></game>
        </datafile>
        """;

    private const string ClrMamePro = $"""
        clrmamepro ( name "Made up" version 1 )
        game (
            name "Pokémon & Co (World)"
            description "Not (the name)"
            rom ( name "a b.xci" size 1000 crc 0badf00d md5 {Md5} sha1 {Sha1} flags verified )
        )
        """;

    public static TheoryData<string> BothSyntaxes => [Xml, ClrMamePro];

    [Theory]
    [MemberData(nameof(BothSyntaxes))]
    public void AsEditorsSaveIt_GivesTheSameEntry(string text)
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        string[] texts = [text, text.ReplaceLineEndings("\r\n"), text.ReplaceLineEndings("\r"), $"\n \n{text}\n\n"];
        foreach (Encoding encoding in encodings)
        {
            Assert.All(texts, saved => Assert.Equal([Entry], Parse(encoding.GetBytes(saved))));
            Assert.Equal([Entry], Parse([.. encoding.Preamble, .. encoding.GetBytes(text)]));
        }
    }

    [Fact]
    public void CodePage_IsUsedOnlyWhereDeclared()
    {
        Assert.Equal([Entry], Parse(Encoding.Latin1.GetBytes(Xml)));
        Assert.Equal([Entry.Replace('é', '\uFFFD')], Parse(Encoding.Latin1.GetBytes(ClrMamePro)));
    }

    [Theory]
    [InlineData("""<mame><dir name="d"><machine name="G"><ROM NAME="r" SIZE=" 16 " CRC="F00D" sha1=""/></machine></dir></mame>""")]
    [InlineData("""<d xmlns="urn:x"><game name="Other"/><game name="G"><rom name="r" size="0x10" crc="0x0000f00d" md5="-"/></game></d>""")]
    [InlineData("A note (by me)\ngame( rom( name r size 16 baddump crc f00d) name G)")]
    [InlineData("dir ( name d game ( name G disk ( name x ) rom ( name none size 1 nodump ) rom ( name r size 16 crc f00d ) ) )")]
    public void OtherSpellings_AreRead(string text) => Assert.Equal(["G|r|16|0000F00D|"], Parse(Encoding.UTF8.GetBytes(text)));

    [Fact]
    public void Zip_GivesEachDatInItAndNothingElse()
    {
        byte[] zip = Zip(("readme.txt", "game ("), ("a/one.DAT", Xml), ("__MACOSX/._one.dat", "<"), ("two.xml", ClrMamePro));
        Assert.Equal([Entry, Entry], Parse(zip));
    }

    [Theory]
    [InlineData("", "lists no file")]
    [InlineData("<datafile><game name='a'><rom name='a' size='1'/></game></datafile>", "lists no file")]
    [InlineData("<!DOCTYPE html><html><body><br></body></html>", "web page")]
    [InlineData("<datafile><game name='a'>", "not well-formed XML")]
    [InlineData("\n<d>\n<rom size='1' crc='1' sha1='12'/></d>", "line 3: the sha1 '12' is not 40 hex digits")]
    [InlineData("game (\nrom ( size 1,000 crc 1 ) )", "line 2: the size '1,000' is not a number")]
    [InlineData("game ( rom ( size 1 crc 1 ) )\r\ngame ( rom ( size 1", "line 2: a bracket is not closed")]
    [InlineData("game ( name \"a\n rom ( size 1 crc 1 ) )", "line 1: a quotation mark is not closed")]
    [InlineData("Rar!", "other than a ZIP")]
    [InlineData("PK\x03\x04", "ZIP that is damaged")]
    [InlineData("<!DOCTYPE d [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'>]><d><rom name='&b;' size='1' crc='1'/></d>", "XML entities")]
    public void BadDat_IsRefusedWithItsCause(string text, string cause) => AssertRefused(Encoding.UTF8.GetBytes(text), cause);

    [Fact]
    public void FileThatADoctypeNames_IsNotRead()
    {
        string dtd = new Uri(Save("broken.dtd", "<!ELEMENT")).AbsoluteUri;
        Assert.Equal([Entry], Parse(Encoding.UTF8.GetBytes(Xml.Replace("datafile.dtd", dtd))));
    }

    [Theory]
    [InlineData("<a>")]
    [InlineData("game ( ")]
    public void EndlessNesting_IsRefused(string opening) =>
        AssertRefused(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(opening, 100_000))), "nested more than 64 deep");

    [Fact]
    public void ZipWithAChangedDigit_IsRefused()
    {
        byte[] zip = Zip(("a.dat", ClrMamePro));
        zip[zip.AsSpan().IndexOf("1000"u8)] = (byte)'2';
        AssertRefused(zip, "ZIP that is damaged");
    }

    [Fact]
    public void DatPastTheLimit_IsRefusedUnread()
    {
        using (FileStream file = File.Create(PathFor("huge.dat")))
        {
            file.SetLength(DatFile.LargestSize + 1);
        }

        Assert.Contains("more than 256 MiB", Assert.Throws<DatException>(() => DatSet.Load([PathFor("huge.dat")])).Message);

        const int UnpackedSizeInDirectory = 24;
        byte[] zip = Zip(("a.dat", ClrMamePro));
        BitConverter.GetBytes(DatFile.LargestSize + 1).CopyTo(zip, zip.AsSpan().IndexOf("PK\x01\x02"u8) + UnpackedSizeInDirectory);
        AssertRefused(zip, "more than 256 MiB");
    }

    [Fact]
    public void PathOfNoFile_SaysSo()
    {
        Assert.Contains("does not exist", Assert.Throws<DatException>(() => DatSet.Load([PathFor("none.dat")])).Message);
        Assert.Contains("is a folder", Assert.Throws<DatException>(() => DatSet.Load([Folder])).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(0x200)]
    [InlineData(3_000_001)]
    public void CrcOfARun_EqualsTheCrcOfItsBytes(int count)
    {
        byte[] whole = [.. "start"u8, .. Enumerable.Repeat((byte)0xFF, count)];
        Assert.Equal(Crc32.HashToUInt32(whole), CrcRuns.Append(Crc32.HashToUInt32("start"u8), 0xFF, count));
    }

    private static void AssertRefused(byte[] bytes, string cause) =>
        Assert.Contains(cause, Assert.Throws<DatException>(() => Parse(bytes)).Message);

    private static List<string> Parse(byte[] bytes)
    {
        List<string> entries = [];
        DatFile.Parse("my.dat", bytes, rom =>
            entries.Add($"{rom.Game}|{rom.Name}|{rom.Size}|{rom.Crc:X8}|{Convert.ToHexString(rom.Strongest?.Value ?? [])}"));
        return entries;
    }

    private static byte[] Zip(params (string Name, string Text)[] files)
    {
        using MemoryStream bytes = new();
        using (ZipArchive zip = new(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in files)
            {
                using StreamWriter writer = new(zip.CreateEntry(name, CompressionLevel.NoCompression).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }
}

using System.Text;
using CsCheck;
using XciMount.Names;

namespace XciMount.Tests.Names;

public sealed class NameRulesTests
{
    [Theory]
    [InlineData("plain name.txt", "plain name.txt", "plain name.txt")]
    [InlineData("100%41 ファイル 💀", "100%41 ファイル 💀", "100%41 ファイル 💀")]
    [InlineData("", "%00", "%00")]
    [InlineData(".", "%2E", "%2E")]
    [InlineData("..", "%2E%2E", "%2E%2E")]
    [InlineData("...", "...", "..%2E")]
    [InlineData("../../etc", "..%2F..%2Fetc", "..%2F..%2Fetc")]
    [InlineData("a\0b", "a%00b", "a%00b")]
    [InlineData("a\nb", "a\nb", "a%0Ab")]
    [InlineData("a:?*\"<>|\\", "a:?*\"<>|\\", "a%3A%3F%2A%22%3C%3E%7C%5C")]
    [InlineData("end.", "end.", "end%2E")]
    [InlineData("end ", "end ", "end%20")]
    [InlineData("CON", "CON", "%43ON")]
    [InlineData("nul.tar.gz", "nul.tar.gz", "%6Eul.tar.gz")]
    [InlineData("com1 .txt", "com1 .txt", "%63om1 .txt")]
    [InlineData("LPT²", "LPT²", "%4CPT²")]
    [InlineData("console", "console", "console")]
    [InlineData("COM10", "COM10", "COM10")]
    public void Name_IsEscapedOnlyWhereThePlatformCannotHoldIt(string stored, string posix, string windows)
    {
        Assert.Equal([posix], Assign(NameStyle.Posix, stored));
        Assert.Equal([windows], Assign(NameStyle.Windows, stored));
    }

    [Theory]
    [InlineData("61FF62", "a%FFb")]
    [InlineData("C3A9C3", "é%C3")]
    [InlineData("EDA080", "%ED%A0%80")]
    [InlineData("C0AF", "%C0%AF")]
    [InlineData("F09F928080", "💀%80")]
    public void BytesThatAreNotUtf8_AreEscapedOneByOne(string hex, string shown) =>
        Assert.All(
            Enum.GetValues<NameStyle>(), style => Assert.Equal([shown], Assign(style, StoredName.Decode(Convert.FromHexString(hex)))));

    [Fact]
    public void Duplicates_AreNumberedBeforeTheirExtension() =>
        Assert.Equal(["a.txt", "a%7E1.txt", "b", "b%7E2"], Assign(NameStyle.Posix, "a.txt", "a.txt", "b", "b"));

    [Fact]
    public void NameThatNeedsNoEscape_KeepsItAgainstAnEarlierOneThatDoes() =>
        Assert.Equal(["a%2Fb%7E1", "a%2Fb"], Assign(NameStyle.Posix, "a/b", "a%2Fb"));

    [Fact]
    public void CaseTwins_DifferOnlyOnWindows()
    {
        Assert.Equal(["Ä.txt", "ä.TXT"], Assign(NameStyle.Posix, "Ä.txt", "ä.TXT"));
        Assert.Equal(["Ä.txt", "ä%7E1.TXT"], Assign(NameStyle.Windows, "Ä.txt", "ä.TXT"));
    }

    [Fact]
    public void LongName_IsCutByWholeCharactersInThePlatformsUnit()
    {
        string name = new string('語', 100) + ".bin";
        Assert.Equal([new string('語', 82) + "%7E1.bin"], Assign(NameStyle.Posix, name));
        Assert.Equal([name], Assign(NameStyle.Windows, name));
        Assert.Equal(
            [new string('a', 255), new string('b', 251) + "%7E1"], Assign(NameStyle.Windows, new string('a', 255), new string('b', 256)));
    }

    [Theory]
    [InlineData(NameStyle.Posix, @"^\.{0,2}\z|[/\0]")]
    [InlineData(NameStyle.Windows, @"(?i)^\z|[/\\:?*""<>|\0-\x1F]|[. ]\z|^con *(\.|\z)")]
    public void AnyNames_BecomeUniqueAndFitToServe(NameStyle style, string forbidden)
    {
        string[] pieces = [".", "/", " ", "a", "A", "%2F", "%7E1", "CON", ":", "\0", "💀", new('x', 120), new('語', 60)];
        byte[][] encoded = [.. pieces.Select(Encoding.UTF8.GetBytes), [0xFF], [0xF0, 0x9F]];
        Gen<byte[]> piece = Gen.Int[0, encoded.Length - 1].Select(index => encoded[index]);
        piece.Array[0, 4].Select(parts => StoredName.Decode([.. parts.SelectMany(part => part)])).Array[1, 30].Sample(
            stored =>
            {
                string[] shown = Assign(style, stored);
                Assert.Distinct(shown, style == NameStyle.Windows ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
                Assert.All(shown, name =>
                {
                    int bytes = new UTF8Encoding(false, throwOnInvalidBytes: true).GetByteCount(name);
                    Assert.InRange(style == NameStyle.Windows ? name.Length : bytes, 1, 255);
                    Assert.DoesNotMatch(forbidden, name);
                });
            },
            iter: 1000,
            threads: 1);
    }

    [Theory]
    [InlineData("plain ファイル", "plain ファイル")]
    [InlineData("a\u001B[2J\n\u007F\u009B", @"a\x1B[2J\x0A\x7F\x9B")]
    [InlineData("a\u202Eb\u2028\u2066\u200F\u061C", @"a\u202Eb\u2028\u2066\u200F\u061C")]
    public void PrintedText_HasNoControlOrDirectionCharacter(string text, string printed) => Assert.Equal(printed, Printable.Escape(text));

    private static string[] Assign(NameStyle style, params string[] stored)
    {
        string[] shown = [.. stored];
        Dictionary<string, int> indexByName = NameRules.For(style).Assign(shown);
        Assert.Equal(Enumerable.Range(0, shown.Length), shown.Select(name => indexByName[name]));
        return shown;
    }
}

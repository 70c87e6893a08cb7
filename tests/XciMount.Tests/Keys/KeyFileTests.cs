using System.Text;
using XciMount.Faults;
using XciMount.Keys;

namespace XciMount.Tests.Keys;

/// <summary>Key files as people save them. In the texts, @ stands for the key's digits and ~ for another key's.</summary>
public sealed class KeyFileTests
{
    private const string Digits = "00112233445566778899aabbccddeeff";
    private const string OtherDigits = "ffffffffffffffff0000000000000000";

    [Theory]
    [InlineData("my_key = @\n")]
    [InlineData("my_key=@")]
    [InlineData("other = ~\r\nmy_key = @\r\n")]
    [InlineData("other = ~\rmy_key = @\rlast = ~")]
    [InlineData("other = ~\u2028my_key = @")]
    [InlineData("MY_KEY = 00112233445566778899AABBCCDDEEFF")]
    [InlineData("  my_key   \t=\t@  \t")]
    [InlineData("my_key, @")]
    [InlineData("my_key,@,a note")]
    [InlineData("my_key\t@")]
    [InlineData("my_key: @")]
    [InlineData("| my_key | @ |")]
    [InlineData("my_key = 0x@")]
    [InlineData("\"my_key\",\"@\"")]
    [InlineData("my_key = “@”")]
    [InlineData("my_key\u00A0=\u00A0@\u200B")]
    [InlineData("sep=;\nname;value\nmy_key;@;a note\n;;")]
    [InlineData("\"my_key\";\"@\"")]
    [InlineData("my_key = @ ; from my console")]
    [InlineData("my_key = @;note")]
    [InlineData("my_key = @#note")]
    [InlineData("my_key = @\n;my_key = ~\n# my_key = ~\n#my_key;~\n ;my_key;~\n// my_key = ~")]
    [InlineData("Keys of my Switch (2024)\n=====\n[keys]\n```\nmy_key = @\n```\n")]
    [InlineData("unknown = 0011\nbroken\n= ~\nlong = ~00\nbad = xyz\nmy_key = @")]
    [InlineData("my_key = ~\nmy_key = @")]
    [InlineData("my_key = @\nmy_key = XXXX")]
    [InlineData("other = ~\n\uFEFFmy_key = @")]
    public void EachSpelling_GivesTheKey(string text) => AssertHasKey(Encoding.UTF8.GetBytes(Fill(text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void EachEncoding_GivesTheKeyOfTheFirstLineAndTheLast(string name, bool hasMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        foreach (string text in (string[])["my_key = @\r\n; Schlüssel\r\n", "; Clé\r\nmy_key\u00A0= @"])
        {
            AssertHasKey([.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Fill(text))]);
        }
    }

    [Theory]
    [InlineData("my_key = @00")]
    [InlineData("my_key = 00112233445566778899aabbccddeef")]
    [InlineData("my_key = 00112233445566778899aabbccddeefO")]
    [InlineData("my_key = 0011223344556677 8899aabbccddeeff")]
    [InlineData("my_key = 1.12233E+29")]
    [InlineData("my_key =")]
    [InlineData("my_key = ;@")]
    [InlineData("my_key ;@")]
    public void MalformedKey_IsReportedByFileLineAndNameWithoutItsValue(string line)
    {
        KeyFile file = new("some/prod.keys", Encoding.UTF8.GetBytes(Fill($"; title\r\n\r\n{line}\r\nother = ~")));
        string message = Assert.Throws<KeyException>(() => file.Find("my_key", 16)).Message;
        Assert.StartsWith("some/prod.keys, line 3: my_key is malformed", message);
        Assert.DoesNotContain("12233", message);
        Assert.Equal(Convert.FromHexString(OtherDigits), file.Find("other", 16));
    }

    [Fact]
    public void NameThatIsOnlyPartOfAnother_IsAbsent() =>
        Assert.Null(new KeyFile("prod.keys", Encoding.UTF8.GetBytes(Fill("my_key_source = @\nnot_my_key = @"))).Find("my_key", 16));

    private static string Fill(string text) => text.Replace("@", Digits).Replace("~", OtherDigits);

    private static void AssertHasKey(byte[] content) =>
        Assert.Equal(Convert.FromHexString(Digits), new KeyFile("prod.keys", content).Find("my_key", 16));
}

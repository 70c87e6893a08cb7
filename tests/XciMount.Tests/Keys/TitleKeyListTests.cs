using System.Text;
using XciMount.Keys;

namespace XciMount.Tests.Keys;

/// <summary>Lists as tools and people keep them. In the texts, % stands for the rights ID and @ for its key.</summary>
public sealed class TitleKeyListTests
{
    private const string RightsId = "0100aaaabbbb0800000000000000000d";
    private const string Key = "00112233445566778899aabbccddeeff";

    [Theory]
    [InlineData("% = @")]
    [InlineData("%|@|A Game: Part 2; #1")]
    [InlineData("RightsID|TitleKey|Name\r\n0100AAAABBBB0800000000000000000D|@|Game")]
    [InlineData("id|rightsId|key|isUpdate|name\n0100aaaabbbb0800|%|@|1|Game")]
    [InlineData("Game;%;@")]
    [InlineData("A Game;%;@")]
    [InlineData("A Game #2|%|@")]
    [InlineData("Steins;Gate,%,@")]
    [InlineData("\"A Game\",\"0x%\",\"0x@\"")]
    [InlineData("@\t%")]
    [InlineData("% = @\n% = 1234\n%|00000000000000000000000000000000")]
    [InlineData("% = @\n# % = 77777777777777777777777777777777")]
    [InlineData("% = @ ; not 77777777777777777777777777777777")]
    public void EachLayout_GivesTheKey(string text) =>
        Assert.Equal([Key], Parse(text).Find(RightsId).Select(Convert.ToHexStringLower));

    [Fact]
    public void SeveralLines_GiveAllTheirKeysFromTheLast() => Assert.Equal(
        [Key, new string('7', 32)], Parse($"% = {new string('7', 32)}\n% = @").Find(RightsId).Select(Convert.ToHexStringLower));

    [Theory]
    [InlineData("\n% = @0", "title.keys, line 2: % is malformed")]
    [InlineData("%||Game", "title.keys, line 1: % is malformed")]
    [InlineData("\n\n# % = @", "title.keys, line 3: the title key of rights ID % stands in a comment")]
    [InlineData("  ;% = @", "title.keys, line 1: the title key of rights ID % stands in a comment")]
    [InlineData("# % is still to be dumped", null)]
    [InlineData("%|00000000000000000000000000000000|Game", null)]
    public void LineThatGivesNoKey_IsBlamedOnlyIfItWasMeantTo(string text, string? cause)
    {
        TitleKeyList list = Parse(text);
        Assert.Empty(list.Find(RightsId));
        Assert.Equal(cause?.Replace("%", RightsId), list.FindFault(RightsId)?.Cause);
    }

    private static TitleKeyList Parse(string text) =>
        new("title.keys", Encoding.UTF8.GetBytes(text.Replace("%", RightsId).Replace("@", Key)));
}

using System.Text;
using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Keys;

namespace XciMount.Tests.Keys;

public sealed class KeySetTests
{
    private static readonly TestKeys s_keys = new() { MasterKeyCount = 0x21 };

    [Theory]
    [InlineData(KeyFileForm.Full)]
    [InlineData(KeyFileForm.MastersOnly)]
    [InlineData(KeyFileForm.DerivedOnly)]
    public void EachFormOfFile_GivesEveryKeyOfEveryGeneration(KeyFileForm form)
    {
        KeySet keys = Parse(s_keys.KeyFile(form));
        Assert.Equal(s_keys.HeaderKey, keys.HeaderKey());
        for (int generation = 0; generation < s_keys.MasterKeyCount; generation++)
        {
            Assert.Equal(s_keys.TitleKek(generation), keys.TitleKek(generation));
            Assert.All(Enum.GetValues<KeyAreaKind>(), kind =>
                Assert.Equal(s_keys.KeyAreaKey(kind, generation), keys.KeyAreaKey(kind.ToString().ToLowerInvariant(), generation)));
        }
    }

    [Fact]
    public void KeyGivenOutright_WinsOverTheDerivedOne()
    {
        KeySet keys = Parse(s_keys.KeyFile(KeyFileForm.DerivedOnly) + new TestKeys(1).KeyFile(KeyFileForm.MastersOnly));
        Assert.Equal(s_keys.HeaderKey, keys.HeaderKey());
        Assert.Equal(s_keys.TitleKek(3), keys.TitleKek(3));
        Assert.Equal(s_keys.KeyAreaKey(KeyAreaKind.Ocean, 3), keys.KeyAreaKey("ocean", 3));
    }

    [Fact]
    public void MalformedMasterKey_IsReportedOnlyWhereItIsNeeded()
    {
        KeySet keys = Parse("master_key_05 = 1234\n" + s_keys.KeyFile(KeyFileForm.MastersOnly, omit: name => name == "master_key_05"));
        Assert.Equal(s_keys.TitleKek(4), keys.TitleKek(4));
        Assert.StartsWith("prod.keys, line 1: master_key_05 is malformed", Assert.Throws<KeyException>(() => keys.TitleKek(5)).Message);
    }

    [Fact]
    public void MalformedOptionalKey_CountsAsAbsent() => Assert.Null(Parse("xci_header_key = 1234").CardInfoKey);

    [Fact]
    public void NstoolsNamesOfOptionalKeys_StandForGenerationZeroAlone()
    {
        byte[] modulus = MadeUp.Bytes(0x100);
        KeySet keys = Parse($"""
            xci_header_key_00 = {Convert.ToHexString(s_keys.XciHeaderKey)}
            nca_header_sign_key_modulus = {Convert.ToHexString(modulus)}
            """);
        Assert.Equal(s_keys.XciHeaderKey, keys.CardInfoKey);
        Assert.Equal(modulus, keys.Modulus("nca_header_sign_key_00_modulus"));
        Assert.Null(keys.Modulus("nca_header_sign_key_01_modulus"));
    }

    [Fact]
    public void KeyOfANewerSystem_IsNamedWithTheAdviceToDumpAgain()
    {
        KeyException fault = Assert.Throws<KeyException>(() => Parse(s_keys.KeyFile()).KeyAreaKey("application", 0x2A));
        Assert.StartsWith("key_area_key_application_2a is not in prod.keys", fault.Cause);
        Assert.StartsWith("Dump the keys again", fault.Remedy);
    }

    [Theory]
    [InlineData("")]
    [InlineData("0100aaaabbbb08000000000000000000 = 00112233445566778899aabbccddeeff")]
    [InlineData("<!DOCTYPE html>\n<title>prod.keys</title>")]
    public void FileWithNoConsoleKey_IsCalledTheWrongFile(string text) =>
        Assert.StartsWith("That file has no", Assert.Throws<KeyException>(() => Parse(text).HeaderKey()).Remedy);

    private static KeySet Parse(string text) => new(new KeyFile("prod.keys", Encoding.UTF8.GetBytes(text)));
}

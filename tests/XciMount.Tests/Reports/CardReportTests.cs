using System.Security.Cryptography;
using System.Text.Json.Nodes;
using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;
using static XciMount.Tests.Reports.JsonAssert;

namespace XciMount.Tests.Reports;

public sealed class CardReportTests : ImageTest
{
    // Each field gets a value of its own, so that a swapped or shifted one shows.
    private static readonly CardSpec s_marked = CardSpec.Of(new ImageEntry("one", new byte[1]), new ImageEntry("two", new byte[0x201])) with
    {
        KeyArea = true,
        SecondHeader = true,
        RomSize = 0xE1,
        Flags = 0x1F,
        PackageId = 0x0807_0605_0403_0201,
        FirmwareVersion = 5,
        UpdateVersion = (17 << 26) | (2 << 20) | (1 << 16) | 400,
        CompatibilityType = 1,
        MutateHeader = header =>
        {
            (header[0x10C], header[0x10E], header[0x11D]) = (0x3A, 7, 0x41);
            foreach ((int offset, int value) in ((int, int)[])[
                (0x104, 11), (0x108, 12), (0x118, 13), (0x180, 14), (0x184, 15), (0x188, 16), (0x18C, 17),
                (0x198, 0xA10010), (0x19C, 21), (0x1A0, 22), (0x1A4, 23), (0x1A8, 24), (0x1AC, 25), (0x1B8, 0x0D0C0B0A), (0x1BC, 0x0F0E)])
            {
                BitConverter.TryWriteBytes(header.AsSpan(offset), value);
            }
        },
    };

    [Fact]
    public void EveryField_IsWhatWasWritten()
    {
        BuiltImage card = s_marked.Build();
        byte[] bytes = card.ToArray();
        (bytes[0x8104], bytes[0x8108]) = (31, 32);
        string Hex(int offset, int length) => Convert.ToHexStringLower(bytes, offset, length);
        string Hash(params byte[] data) => Convert.ToHexStringLower(SHA256.HashData(data));
        string Header(int offset, int flags2) => $$"""
            {
              "signature": "{{Hex(offset, 0x100)}}", "romAreaStartPage": 11, "backupAreaStartPage": 12, "titleKeyDecIndex": 3,
              "kekIndex": 10,
              "romSize": 225, "cardGigabytes": 16, "version": 7, "flags": 159,
              "flagNames": [
                "autoBoot", "historyErase", "repairTool", "differentRegionCupToTerraDevice", "differentRegionCupToGlobalDevice",
                "hasNewCardHeader"],
              "packageId": "0102030405060708", "validDataEndPage": 13, "flags2": {{flags2}}, "iv": "{{Hex(0x1120, 16)}}",
              "rootOffset": 61440, "rootHeaderSize": 512, "rootHeaderHash": "{{Hash([.. bytes[0x10000..0x10200], 1])}}",
              "initialDataHash": "{{Hash(bytes[..0x200])}}", "selSec": 14, "selT1Key": 15, "selKey": 16, "limAreaPage": 17
            }
            """;

        AssertJson(
            $$"""
            {
              "format": "XCI", "size": {{bytes.Length}}, "trimmed": true, "hasKeyArea": true, "requiredSystemVersion": "17.2.1",
              "header": {{Header(0x1000, 0x41)}},
              "cardInfo": {
                "firmwareVersion": 5, "accessControl": 10551312, "clockMegahertz": 50, "wait1TimeRead": 21, "wait2TimeRead": 22,
                "wait1TimeWrite": 23, "wait2TimeWrite": 24, "firmwareMode": 25, "updateVersion": {{s_marked.UpdateVersion}},
                "updateSystemVersion": "17.2.1", "compatibilityType": 1, "updateHash": "0a0b0c0d0e0f0000", "updateId": "0100000000000816"
              },
              "certificate": { "version": 31, "kekIndex": 32 },
              "initialData": { "packageId": "0102030405060708", "matchesHash": true },
              "secondHeader": {
                "header": {{Header(0x1200, 0)}}, "firstHeaderHash": "{{Hash(bytes[0x1000..0x1200])}}",
                "certificateSignature": "{{Hex(0x1400, 0x100)}}", "modulus": "{{Hex(0x1530, 0x100)}}", "exponent": "010001"
              },
              "partitions": [
                { "name": "update", "size": 512, "files": 0 }, { "name": "normal", "size": 512, "files": 0 },
                { "name": "secure", "size": 2048, "files": 2 }],
              "rebuilt": null, "titles": [], "problems": []
            }
            """,
            Open(bytes).Json("card.json"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("xci_header_key = 00112233445566778899aabbccddeeff")]
    public void OptionalPartsAndKeyThatAreAbsentOrWrong_AreNull(string keyLine)
    {
        Save("prod.keys", keyLine);
        JsonNode report = Open((CardSpec.Of() with { Certificate = false, RomSize = 0x42 }).Build()).Json("card.json");
        Assert.Equal(
            ["trimmed", "requiredSystemVersion", "cardInfo", "certificate", "initialData", "secondHeader", "rebuilt"],
            report.AsObject().Where(field => field.Value is null).Select(field => field.Key));
        Assert.Null(report["header"]!["cardGigabytes"]);
        Assert.False((bool)report["hasKeyArea"]!);
    }

    [Theory]
    [InlineData(0xFA, 1)]
    [InlineData(0xF8, 2)]
    [InlineData(0xF0, 4)]
    [InlineData(0xE0, 8)]
    [InlineData(0xE1, 16)]
    [InlineData(0xE2, 32)]
    public void EachSizeCode_IsNamedInGigabytes(byte code, int gigabytes) =>
        Assert.Equal(gigabytes, Open((CardSpec.Of() with { RomSize = code }).Build()).Describe().Header!.CardGigabytes);

    [Theory]
    [InlineData(false, 998_244_352, false)]
    [InlineData(false, 998_244_351, true)]
    [InlineData(true, 998_244_352, true)]
    [InlineData(true, 998_248_448, false)]
    public void DumpOfA1GBCard_IsTrimmedIfShorterThanTheCard(bool keyArea, long length, bool trimmed)
    {
        ImageOptions options = Options((CardSpec.Of() with { KeyArea = keyArea }).Build());
        using (FileStream file = File.OpenWrite(options.Path))
        {
            file.SetLength(length);
        }

        Assert.Equal(trimmed, Open(options).Describe().Trimmed);
    }

    [Fact]
    public void ChangedInitialData_DoesNotMatchItsHash() =>
        Assert.False(Open(s_marked.Build().Damaged(0x1FF)).Describe().InitialData!.MatchesHash);

    [Theory]
    [InlineData(450, "1.0.0")]
    [InlineData(65_796, "2.0.0")]
    [InlineData(262_164, "2.3.0")]
    [InlineData(201_392_178, "3.0.1")]
    [InlineData((20 << 26) | (5 << 20), "20.5.0")]
    public void RequiredSystemVersion_IsTheTitlesAndNotTheCards(uint packed, string version)
    {
        BuiltTitle title = new TitleSpec { AdjustCnmt = cnmt => cnmt with { RequiredSystemVersion = packed } }.Build();
        Assert.Equal(version, Open(Samples.Card(title.Entries)).Describe().RequiredSystemVersion);
    }

    [Fact]
    public void Problems_AreListedWithKindCauseRemedyAndPaths()
    {
        BuiltRelease update = Samples.Game().Build().Updates[0];
        ImageTree tree = Open(Samples.Card(update.Entries));
        AssertJson(
            $$"""
            [{ "kind": "missingBase", "cause": "{{tree.Problems[0].Cause}}", "remedy": "{{tree.Problems[0].Remedy}}",
               "paths": ["secure/{{update.Program.Name}}/romfs"] }]
            """,
            tree.Json("card.json")["problems"]);
    }
}

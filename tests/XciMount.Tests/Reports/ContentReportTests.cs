using System.Text.Json.Nodes;
using XciMount.CardWriter;
using XciMount.Tests.Support;
using XciMount.Tree;
using static XciMount.Tests.Reports.JsonAssert;

namespace XciMount.Tests.Reports;

/// <summary>nca.json and title.json.</summary>
public sealed class ContentReportTests : ImageTest
{
    [Fact]
    public void EveryFieldOfAnNca_IsWhatWasWritten()
    {
        BuiltNca nca = new NcaSpec
        {
            TitleId = 0x0100_ABCD_0000_0002,
            ProgramIndex = 2,
            KeyGeneration = 0x11,
            KeyArea = KeyAreaKind.Ocean,
            SignatureKeyGeneration = 1,
            FromCard = false,
            Ticket = TicketKind.Common,
            Sections =
            [
                SectionSpec.Pfs0(Samples.Flat()) with { Hash = SectionHash.Sha3Table, Cipher = SectionCipher.CtrPlainHashes },
                SectionSpec.RomFs(Samples.Flat()) with { Patch = new(), Compression = new() },
                null,
                SectionSpec.RomFs(Samples.Flat()) with { Hash = SectionHash.None, Sparse = new() },
            ],
        }.Build();
        string Place(int index) => $"\"offset\": {nca.Sections[index]!.Stated.Offset}, \"size\": {nca.Sections[index]!.Stated.Size}";
        string Hash(int index, int offset) => Convert.ToHexStringLower(nca.Sections[index]!.Header, offset, 32);
        ImageTree tree = Open(new NspSpec(nca.Entries) { Compression = NczSpec.Block }.Build());

        AssertJson(
            $$"""
            {
              "format": "NCA3", "kind": "program", "distribution": "download", "size": {{nca.Data.Length}}, "titleId": "0100ABCD00000002",
              "contentIndex": 2, "sdkVersion": "0.12.17.0", "keyGeneration": 16, "keyAreaKey": "ocean", "signatureKeyGeneration": 1,
              "rightsId": "0100abcd000000020000000000000011", "ncz": "block",
              "sections": [
                { "index": 0, "folder": "exefs", {{Place(0)}}, "format": "pfs0", "encryption": "ctrPlainHashes", "hashing": "sha3",
                  "masterHash": "{{Hash(0, 8)}}", "patch": false, "sparse": false, "compressed": false, "problem": null },
                { "index": 1, "folder": "romfs", {{Place(1)}}, "format": "romFs", "encryption": "patchCtr", "hashing": "ivfc",
                  "masterHash": "{{Hash(1, 0xC8)}}", "patch": true, "sparse": false, "compressed": true,
                  "problem": { "kind": "missingBase", "cause": "{{tree.Problems[0].Cause}}", "remedy": "{{tree.Problems[0].Remedy}}" } },
                { "index": 3, "folder": "section3", {{Place(3)}}, "format": "romFs", "encryption": "ctr", "hashing": "none",
                  "masterHash": null, "patch": false, "sparse": true, "compressed": false, "problem": null }]
            }
            """,
            tree.Json($"{nca.Name}/nca.json"));
    }

    [Fact]
    public void EveryFieldOfATitle_IsWhatWasWritten()
    {
        NacpSpec nacp =
            new([new("Jeu", "Éditeur", NacpLanguage.French), new("ゲーム", "会社", NacpLanguage.Japanese)]) { DisplayVersion = "2.0b" };
        BuiltTitle title = new TitleSpec
        {
            Updates =
                [new(Samples.One("new")) { Nacp = nacp, Version = 0x30000, MorePrograms = [Samples.One("more")], DeltaFragments = 1 }],
            Dlc = [new(Samples.One("dlc")) { Version = 7 }],
            AdjustCnmt = cnmt => cnmt with { RequiredSystemVersion = (cnmt.Kind == CnmtKind.Patch ? 11u : 9u) << 26 },
        }.Build();
        static string Contents(BuiltRelease release, params string[] kinds) => $$"""
            "size": {{release.Cnmt.Contents.Sum(content => content.Role == CnmtRole.DeltaFragment ? 0 : content.Nca.Data.Length)}},
            "contents": [{{string.Join(',', release.Cnmt.Contents.Zip(kinds, (content, kind) => $$"""
                { "id": "{{content.Nca.Name[..32]}}", "kind": "{{kind}}", "idOffset": {{content.IdOffset}},
                  "size": {{content.Nca.Data.Length}},
                  "path": {{(kind == "deltaFragment" ? "null" : $"\"secure/{content.Nca.Name}\"")}} }
                """))}}],
            "modules": []
            """;
        string expected = $$"""
            {
              "id": "0100AAAABBBB0000", "name": "ゲーム", "publisher": "会社", "displayVersion": "2.0b",
              "names": [
                { "language": "Japanese", "name": "ゲーム", "publisher": "会社" },
                { "language": "French", "name": "Jeu", "publisher": "Éditeur" }],
              "releases": [
                { "id": "0100AAAABBBB0000", "kind": "application", "version": 0, "displayVersion": "1.0.0",
                  "requiredSystemVersion": "9.0.0",
                  {{Contents(title.Base, "program", "control")}} },
                { "id": "0100AAAABBBB0800", "kind": "update", "version": 196608, "displayVersion": "2.0b",
                  "requiredSystemVersion": "11.0.0",
                  {{Contents(title.Updates[0], "program", "program", "control", "deltaFragment")}} },
                { "id": "0100AAAABBBB1001", "kind": "dlc", "version": 7, "displayVersion": null, "requiredSystemVersion": null,
                  {{Contents(title.Dlc[0], "data")}} }]
            }
            """;

        ImageTree tree = Open(Samples.Card(title.Entries));
        JsonNode card = tree.Json("card.json");
        AssertJson(expected, tree.Json("titles/ゲーム [0100AAAABBBB0000]/title.json"));
        AssertJson($"[{expected.Replace("\"modules\": []", "\"modules\": null")}]", card["titles"]);
        Assert.Equal("11.0.0", (string?)card["requiredSystemVersion"]);
        Assert.Contains("\"name\": \"ゲーム\",\n", tree.Text("card.json"));
    }
}

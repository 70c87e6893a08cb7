using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Formats;

/// <summary>
/// Structures laid out by hand, with the numbers of Atmosphère's and LibHac's headers, since the card writer may share a
/// mistake with the product.
/// </summary>
public sealed class MetadataTests : ImageTest
{
    private const ulong Own = 0x0100_0000_0000_1111;
    private const ulong First = 0x0100_0000_0000_2222;
    private const ulong Second = 0x0100_0000_0C00_3333;

    [Theory]
    [InlineData(0x01, "SystemProgram", false, Own, Own, null)]
    [InlineData(0x02, "SystemData", false, Own, Own, null)]
    [InlineData(0x03, "SystemUpdate", false, Own, Own, null)]
    [InlineData(0x04, "BootImage", false, Own, Own, null)]
    [InlineData(0x05, "SafeBootImage", false, Own, Own, null)]
    [InlineData(0x80, "Application", true, Own, Own, 0x0C00_3333u)]
    [InlineData(0x81, "Update", true, First, First, 0x0C00_3333u)]
    [InlineData(0x82, "Dlc", true, First, Own, null)]
    [InlineData(0x83, "Delta", false, First, Own, null)]
    [InlineData(0x84, "DlcUpdate", true, Second, First, null)]
    [InlineData(0x85, "133", false, Own, Own, null)]
    public void EachKindOfCnmt_TakesItsIdsFromItsOwnFields(
        byte kind, string name, bool isServed, ulong application, ulong baseId, uint? systemVersion)
    {
        ContentMeta meta = ContentMeta.Read(new MemoryStorage(Cnmt(kind)));
        Assert.Equal((Own, 0x30000u, name, isServed), (meta.TitleId, meta.Version, meta.Kind.ToString(), meta.IsServed));
        Assert.Equal((application, baseId, systemVersion), (meta.ApplicationId, meta.BaseId, meta.RequiredSystemVersion));
        Assert.Equal(kind is 0x81 or 0x84, meta.IsUpdate);
    }

    [Theory]
    [InlineData(0x81, 7)]
    [InlineData(0x82, 7)]
    [InlineData(0x83, 7)]
    [InlineData(0x84, 15)]
    public void CnmtWithNoRoomForItsApplicationsId_IsMalformed(byte kind, byte extendedSize)
    {
        byte[] cnmt = Cnmt(kind);
        cnmt[0xE] = extendedSize;
        Assert.True(Assert.Throws<DamagedDataException>(() => ContentMeta.Read(new MemoryStorage(cnmt))).IsMalformed);
    }

    [Theory]
    [InlineData(0, "Meta")]
    [InlineData(1, "Program")]
    [InlineData(2, "Data")]
    [InlineData(3, "Control")]
    [InlineData(4, "Manual")]
    [InlineData(5, "Legal")]
    [InlineData(6, "DeltaFragment")]
    public void ContentRecord_HasFiveBytesOfSizeThenAttributesKindAndIndex(byte kind, string name)
    {
        byte[] cnmt = Cnmt(0x80);
        cnmt.AsSpan(0x30, 0x20).Fill(0xAA);
        cnmt.AsSpan(0x50, 0x10).Fill(0xBB);
        cnmt.Put(0x60, [1, 2, 3, 4, 5, 0x0F, kind, 9]);
        ContentRecord record = Assert.Single(ContentMeta.Read(new MemoryStorage(cnmt)).Contents);
        Assert.Equal((new string('a', 64), new string('b', 32)), (record.Hash, record.Id));
        Assert.Equal((0x05_0403_0201, name, 9), (record.Size, record.Kind.ToString(), record.IdOffset));
    }

    [Theory]
    [InlineData(0x10000, 0x240)]
    [InlineData(0x10001, 0x140)]
    [InlineData(0x10002, 0x80)]
    [InlineData(0x10003, 0x240)]
    [InlineData(0x10004, 0x140)]
    [InlineData(0x10005, 0x80)]
    [InlineData(0x10006, 0x40)]
    public void EachSignatureTypeOfATicket_SetsWhereItsBodyLies(int type, int body)
    {
        byte[] bytes = new byte[body + 0x180];
        bytes.Put32(0, type);
        bytes.AsSpan(body + 0x40, 0x10).Fill(0xAA);
        bytes.AsSpan(body + 0x160, 0x10).Fill(0xBB);
        Ticket ticket = Ticket.TryRead(new MemoryStorage(bytes));
        Assert.Equal((new string('b', 32), new string('A', 32)), (ticket.RightsId, Convert.ToHexString(ticket.EncryptedKey)));

        bytes[body + 0x141] = 1;
        Assert.Null(Ticket.TryRead(new MemoryStorage(bytes)).EncryptedKey);
    }

    [Fact]
    public void EachSlotOfANacp_HasItsLanguage()
    {
        NacpName[] names = [.. Enumerable.Range(0, 19).Select(slot => new NacpName($"{slot}", Language: (NacpLanguage)slot))];
        ControlData control = ControlData.Read(new MemoryStorage((new NacpSpec(names) { Deflated = true }).ToBytes()));
        Assert.Equal(
            "0 AmericanEnglish, 1 BritishEnglish, 2 Japanese, 3 French, 4 German, 5 LatinAmericanSpanish, 6 Spanish, 7 Italian, "
            + "8 Dutch, 9 CanadianFrench, 10 Portuguese, 11 Russian, 12 Korean, 13 TraditionalChinese, 14 SimplifiedChinese, "
            + "15 BrazilianPortuguese, 16 Polish, 17 Thai, 18 Language18",
            string.Join(", ", control.Names.Select(name => $"{name.Name} {name.Language}")));
    }

    [Theory]
    [InlineData(NacpLanguage.Polish, "Żółw", "icon_Polish.dat")]
    [InlineData(NacpLanguage.Thai, "เต่า", "icon_Thai.dat")]
    public void TitleInALaterLanguageAlone_HasItsNameAndIcon(NacpLanguage language, string name, string icon)
    {
        NacpSpec nacp = new([new NacpName(name, Language: language)]) { Deflated = true };
        BuiltTitle title = new TitleSpec { Name = name, Base = new(Samples.One("a")) { Nacp = nacp } }.Build();
        Assert.Equal(nacp.ToFiles()[icon], Open(Samples.Card(title.Entries)).Bytes($"titles/{title.FolderName}/icon.jpg"));
    }

    [Fact]
    public void BuildId_IsThe32BytesAt0x40OfAnNsoAlone()
    {
        byte[] bytes = [.. "NSO0"u8, .. Enumerable.Range(4, 0x5C).Select(value => (byte)value)];
        Assert.Equal(
            "404142434445464748494a4b4c4d4e4f505152535455565758595a5b5c5d5e5f", ModuleHeader.TryReadBuildId(new MemoryStorage(bytes)));
        Assert.Null(ModuleHeader.TryReadBuildId(new MemoryStorage(bytes.AsMemory(..^1))));
        Assert.Null(ModuleHeader.TryReadBuildId(new MemoryStorage(NpdmWriter.Write(Own))));
    }

    private static byte[] Cnmt(byte kind)
    {
        byte[] cnmt = new byte[0x68];
        cnmt.Put64(0, (long)Own);
        cnmt.Put(8, [0, 0, 3, 0, kind, 0, 0x10, 0, 1, 0]);
        cnmt.Put64(0x20, (long)First);
        cnmt.Put64(0x28, (long)Second);
        return cnmt;
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Forms;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Forms;

public sealed class PlainImageTests : FormTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Nsz_IsItsNsp(bool isSolid)
    {
        NspSpec package = new([.. Game, new("odd", new byte[3]) { RawName = [0xFF, 0xF0, 0x9F, 0x8E, 0xAE, 0xC3] }]);
        PlainImage plain = PlainOf((package with { Compression = Compression(isSolid) }).Build().Data);

        RandomReads.AssertMatch(package.Build().ToArray(), plain.Content);
        Assert.True(plain.Judge() is { IsRebuilt: true, Lost: [] });
    }

    // The places at which nsz 4.4, and 4.2 or older, put the first file behind a table of 0x4D bytes.
    [Theory]
    [InlineData(0x60)]
    [InlineData(0x8000)]
    public void NszWithRoomBehindItsTable_IsNotCalledExact(int firstFile)
    {
        const int TableSize = 0x4D;
        byte[] nsz = new NspSpec([Game[0]]) { Compression = NczSpec.Solid }.Build().ToArray();
        BitConverter.TryWriteBytes(nsz.AsSpan(8), TableSize - 0x28);
        BitConverter.TryWriteBytes(nsz.AsSpan(0x10), firstFile - TableSize);
        PlainImage plain = PlainOf((byte[])[.. nsz[..TableSize], .. new byte[firstFile - TableSize], .. nsz[0x60..]]);

        Assert.Equal(Game[0].Data.ToArray(), BytesOf(plain.Content)[firstFile..]);
        Assert.True(plain.Judge() is { IsExact: false, Lost: [Loss.PackageTable] });
    }

    [Fact]
    public void BareNcz_IsItsNca() =>
        RandomReads.AssertMatch(Game[0].Data.ToArray(), PlainOf(NczSpec.Solid.Compress(Game[0].Nca).Data).Content);

    [Fact]
    public void UncompressedCard_IsAsStored()
    {
        BuiltImage dump = (Card with { KeyArea = true, Certificate = true, Padding = 999 }).Build();
        PlainImage plain = PlainOf(dump.Data);

        Assert.Equal(dump.ToArray(), BytesOf(plain.Content));
        Assert.False(plain.Judge().IsRebuilt);
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1)]
    [InlineData(null, 0)]
    public void CardThatNszKeptWhole_ComesBackButForItsCertificate(bool? isSolid, byte compatibilityType)
    {
        CardSpec card = Card with { CompatibilityType = compatibilityType };
        NczSpec compression = isSolid is { } solid ? Compression(solid) : null;
        PlainImage plain = PlainOf(NszCardWriter.Write((card with { Certificate = true }).Build(), compression, keep: true));

        RandomReads.AssertMatch(card.Build().ToArray(), plain.Content);
        Assert.True(plain.Judge() is { IsExact: true, Lost: [Loss.Certificate] });
    }

    [Fact]
    public void RoomBeforeTheSecurePartition_IsTakenFromTheHeader()
    {
        PartitionSpec secure = Card.Partitions[^1] with { GapBefore = 0x4600 };
        BuiltImage card = (Card with { Partitions = [Card.Partitions[0], secure] }).Build();
        PlainImage plain = PlainOf(NszCardWriter.Write(card, NczSpec.Block, keep: true));

        Assert.Equal(card.ToArray(), BytesOf(plain.Content));
        Assert.Equal([Loss.Certificate, Loss.Gap], plain.Judge().Lost);
    }

    [Fact]
    public void NewerCard_IsNotCalledExactWithoutItsSecondHeader()
    {
        Fidelity fidelity = PlainOf(NszCardWriter.Write((Card with { SecondHeader = true }).Build(), NczSpec.Block, keep: true)).Judge();
        Assert.True(fidelity is { IsExact: false, Lost: [Loss.Certificate, Loss.SecondHeader] });
    }

    [Fact]
    public void CardThatLostItsOtherPartitions_IsTheCardWithThemEmptyAndUnsigned()
    {
        const int SignatureSize = 0x100;
        PlainImage plain = PlainOf(NszCardWriter.Write(Card.Build(), NczSpec.Solid, keep: false));

        PartitionSpec[] emptied = [.. Card.Partitions.Select(part => part.Name == "secure" ? part : part with { Entries = [] })];
        byte[] expected = (Card with { Partitions = emptied }).Build().ToArray();
        expected.AsSpan(0, SignatureSize).Clear();
        RandomReads.AssertMatch(expected, plain.Content);
        Assert.Equal([Loss.Certificate, Loss.Tables, Loss.OtherPartitions], plain.Judge().Lost);
    }

    [Fact]
    public void ChangedFirstPageOfAFile_RefutesTheTables()
    {
        byte[] compressed = NszCardWriter.Write(Card.Build(), NczSpec.Block, keep: true).ToArray();
        compressed[compressed.AsSpan().IndexOf(MadeUp.Bytes(0x321, 1))] ^= 1;
        Assert.True(PlainOf(compressed).Judge() is { IsExact: false, Lost: [Loss.Certificate, Loss.Tables] });
    }

    [Fact]
    public void NczThatCannotBeOpened_FailsAloneAndIsCalledLost()
    {
        NczSpec broken = NczSpec.Block with { MutateBlockTable = table => table[0xB] = 60 };
        PlainImage plain = PlainOf(new NspSpec([broken.Compress(Game[0].Nca), new("after", "text"u8.ToArray())]).Build().Data);

        Assert.Throws<DamagedDataException>(() => plain.Content.ReadBytes(plain.Files[0].Offset, 1));
        Assert.Equal("text"u8, plain.Content.ReadBytes(plain.Files[1].Offset, 4));
        Assert.Equal([Loss.DamagedFiles], plain.Judge().Lost);
    }

    [Fact]
    public void SizeOfARebuiltCard_TakesNoReadOfItsFiles()
    {
        FormSource source = SourceOf(NszCardWriter.Write(Card.Build(), NczSpec.Solid, keep: true));
        Assert.InRange(Meters.BytesRead(() => Assert.Equal(Card.Build().Data.Length, PlainImage.Of(source).Content.Length)), 0, 0x1000);
    }
}

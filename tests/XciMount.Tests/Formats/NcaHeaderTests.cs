using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Storage;

namespace XciMount.Tests.Formats;

/// <summary>Headers laid out by hand, with the numbers of Atmosphère's NcaHeader and NcaFsHeader.</summary>
public sealed class NcaHeaderTests
{
    private const int FsHeader = 0x600;

    private readonly byte[] _bytes = new byte[0xC00];

    public NcaHeaderTests()
    {
        _bytes.Put(0x200, "NCA3");
        _bytes.Put32(0x250, 6);
        _bytes.Put32(0x254, 0x80_0006);
    }

    private NcaHeader Header => NcaHeader.TryRead(new MemoryStorage(_bytes), () => throw new InvalidOperationException());

    private SectionHeader Section => Assert.Single(Header.Sections);

    [Theory]
    [InlineData(0, "Program")]
    [InlineData(1, "Meta")]
    [InlineData(2, "Control")]
    [InlineData(3, "Manual")]
    [InlineData(4, "Data")]
    [InlineData(5, "PublicData")]
    public void ContentType_IsByte0x205(byte value, string name)
    {
        _bytes[0x205] = value;
        Assert.Equal(name, Header.Kind.ToString());
    }

    [Theory]
    [InlineData(0, 1, 1, "RomFs None None")]
    [InlineData(1, 2, 2, "Pfs0 Sha256 Xts")]
    [InlineData(0, 3, 3, "RomFs Ivfc Ctr")]
    [InlineData(1, 5, 4, "Pfs0 Sha3 PatchCtr")]
    [InlineData(0, 6, 5, "RomFs IvfcSha3 CtrPlainHashes")]
    [InlineData(0, 3, 6, "RomFs Ivfc PatchCtrPlainHashes")]
    public void FormatHashAndCipher_FollowTheVersion(byte format, byte hash, byte cipher, string names)
    {
        _bytes.Put(FsHeader, [2, 0, format, hash, cipher]);
        Assert.Equal(names, $"{Section.Format} {Section.Hashing} {Section.Encryption}");
    }

    [Fact]
    public void EachNumber_IsReadFromItsPlace()
    {
        _bytes.Put(0x204, [1, 0, 0, 3]);
        _bytes.Put64(0x208, 0x1_0000_0C00);
        _bytes.Put64(0x210, 0x0100_0000_0000_1801);
        _bytes.Put(0x218, [7, 0, 0, 0, 0, 1, 2, 3, 0x14, 1]);
        NcaHeader header = Header;
        Assert.Equal((1, null, 0x1_0000_0C00), (header.Distribution, header.KeyAreaKeyKind, header.ContentSize));
        Assert.Equal((0x0100_0000_0000_1001ul, 7u, 0x03020100u), (header.BaseTitleId, header.ContentIndex, header.SdkVersion));
        Assert.Equal((0x13, 1), (header.KeyGeneration, header.SignatureKeyGeneration));
        Assert.Equal((1, 0xC00, 0x1_0000_0000), (Section.Index, Section.Offset, Section.Size));
    }

    [Fact]
    public void EachTable_IsReadFromItsPlace()
    {
        foreach (int at in (int[])[0x100, 0x120, 0x148, 0x178])
        {
            _bytes.Put64(FsHeader + at, at);
            _bytes.Put64(FsHeader + at + 8, at + 1);
            _bytes.Put(FsHeader + at + 0x10, [.. "BKTR"u8, 1, 0, 0, 0, (byte)at]);
        }

        _bytes.Put64(FsHeader + 0x140, 0x1111_2222_3333_4444);
        _bytes.Put64(FsHeader + 0x168, 0x5000);
        _bytes.Put16(FsHeader + 0x170, 0xABCD);
        Assert.Equal(
            [new(0x100, 0x101, 0), new(0x120, 0x121, 0x20), new(0x148, 0x149, 0x48), new TableLocation(0x178, 0x179, 0x78)],
            [Section.RelocationTable(), Section.SubsectionTable(), Section.SparseTable(), Section.CompressionTable()]);
        Assert.Equal((0x5000, 0x1111_2222_ABCD_0000ul), (Section.SparsePhysicalOffset(), Section.SparseTableCounter));
    }

    [Fact]
    public void HashTable_MayHaveUpToFiveLayers()
    {
        _bytes[FsHeader + 3] = 2;
        _bytes.Put32(FsHeader + 0x28, 0x40);
        _bytes.Put32(FsHeader + 0x2C, 5);
        for (int layer = 0; layer < 5; layer++)
        {
            _bytes.Put64(FsHeader + 0x30 + layer * 0x10, layer * 0x1000);
            _bytes.Put64(FsHeader + 0x38 + layer * 0x10, 0x20 << layer);
        }

        Assert.Equal(new HashLevel(0x4000, 0x200, 0x40), HashLayout.Read(Section).Levels[4]);
        _bytes.Put32(FsHeader + 0x2C, 6);
        Assert.Throws<DamagedDataException>(() => HashLayout.Read(Section));
    }
}

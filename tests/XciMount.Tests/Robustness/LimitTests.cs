using System.IO.Compression;
using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Ncz;
using XciMount.Formats.PartitionFs;
using XciMount.Libraries;
using XciMount.Storage;
using XciMount.Tree;

namespace XciMount.Tests.Robustness;

/// <summary>What lies at a limit works, and what lies past it is refused by name.</summary>
public sealed class LimitTests : RobustnessTest
{
    private static readonly FileSet s_files = new() { { "file", MadeUp.Compressible(0x9000) } };

    [Fact]
    public void Partitions_OpenUpToTheLimit()
    {
        static BuiltImage Card(int count) =>
            new CardSpec([.. Enumerable.Range(0, count).Select(index => new PartitionSpec($"p{index}", []))]).Build();

        AssertRefused("the number of partitions is past the limit of 64", () => Open(Card(Limits.Partitions + 1)));
        using ImageTree tree = Open(Card(Limits.Partitions));
        Assert.Equal(Limits.Partitions, tree.Describe().Partitions.Count);
    }

    [Fact]
    public void FilesOnACard_AreCountedOverAllPartitions()
    {
        ImageEntry[] entries =
            [.. Enumerable.Range(0, Limits.PartitionEntries).Select(index => new ImageEntry($"{index}", Array.Empty<byte>()))];
        using ImageTree tree = Open(new CardSpec([new("normal", entries), new("secure", entries[..1])]).Build(), View.Raw);
        Assert.Equal(Limits.PartitionEntries, tree.List(tree.Resolve("normal").Value.Id).Count);
        AssertRefused("the number of files on a card is past the limit of 100,000", () => tree.List(tree.Resolve("secure").Value.Id));
    }

    [Theory]
    [InlineData(4, Limits.PartitionEntries + 1, "the number of files in a partition is past the limit of 100,000")]
    [InlineData(4, uint.MaxValue, "the number of files in a partition is past the limit")]
    [InlineData(8, Limits.PartitionNameTable + 1, "the size of a partition's names is past the limit of 16,777,216")]
    [InlineData(8, Limits.PartitionNameTable, "it points outside its container")]
    [InlineData(0x20, uint.MaxValue, "a name lies outside it")]
    public void PartitionTableClaim_IsRefusedWithoutAllocating(int field, long value, string cause)
    {
        byte[] table = PartitionWriter.Write(s_files);
        table.Put32(field, value);
        AssertRefusedCheaply(cause, () => PartitionTable.ReadPfs0(new MemoryStorage(table)));
    }

    [Fact]
    public void PartitionEntriesThatShareOneLongName_AreRefused()
    {
        FileSet files = new() { { new string('n', Limits.NameLength), "" } };
        Enumerable.Range(0, 1000).ToList().ForEach(_ => files.AddRaw([], [0]));
        byte[] table = PartitionWriter.Write(files);
        Enumerable.Range(1, 1000).ToList().ForEach(index => table.Put32(0x20 + (0x18 * index), 0));
        AssertRefusedCheaply("its names overlap", () => PartitionTable.ReadPfs0(new MemoryStorage(table)));
    }

    [Theory]
    [InlineData(SectionFormat.RomFs, "romfs")]
    [InlineData(SectionFormat.Pfs0, "exefs")]
    public void Name_IsServedUpToTheLimit(SectionFormat format, string folder)
    {
        int Count(int length)
        {
            using ImageTree tree = Open(new SectionSpec(format, new() { { new string('n', length), "" } }));
            return tree.List(tree.Resolve(folder).Value.Id).Count;
        }

        Assert.Equal(1, Count(Limits.NameLength));
        AssertRefused("the length of a name is past the limit of 4,096", () => Count(Limits.NameLength + 1));
    }

    [Fact]
    public void Folders_AreListedDownToTheLimit()
    {
        string deepest = string.Concat(Enumerable.Repeat("/d", Limits.FolderDepth));
        using ImageTree tree = Open(SectionSpec.RomFs(new() { { $"{deepest}/d/file", "" } }));
        Assert.Single(tree.List(tree.Resolve($"romfs{deepest}").Value.Id));
        AssertRefused("the depth of a folder is past the limit of 512", () => tree.List(tree.Resolve($"romfs{deepest}/d").Value.Id));
    }

    [Theory]
    [InlineData(SectionFormat.RomFs, 0x28, 25, "the size of a hashed block is past the limit of 16,777,216")]
    [InlineData(SectionFormat.RomFs, 0x28, uint.MaxValue, "the size of a hashed block is past the limit")]
    [InlineData(SectionFormat.RomFs, 0x28, 4, "its blocks are smaller than a hash")]
    [InlineData(SectionFormat.RomFs, 0x14, 8, "not IVFC with 2 to 7 levels")]
    [InlineData(SectionFormat.RomFs, 0x98, 1L << 40, "a level has more blocks than there are hashes")]
    [InlineData(SectionFormat.RomFs, 0x90, (1L << 40) + 1, "an offset or size in the hash tree is past the limit of 1,099,511,627,776")]
    [InlineData(SectionFormat.RomFs, 0x90, -1, "an offset or size in the hash tree is past the limit")]
    [InlineData(SectionFormat.Pfs0, 0x28, 2L << 32, "its blocks are smaller than a hash")]
    [InlineData(SectionFormat.Pfs0, 0x38, Limits.TopHashLevel + 1, "the size of a hash table is past the limit of 67,108,864")]
    public void HashTreeClaim_IsAProblem(SectionFormat format, int field, long value, string cause)
    {
        using ImageTree tree = Open(new SectionSpec(format, s_files) { MutateHeader = header => header.Put64(field, value) });
        Assert.Contains(cause, Assert.Single(tree.Problems).Cause);
    }

    [Fact]
    public void LargestHashedBlock_IsRead()
    {
        using ImageTree tree = Open(SectionSpec.RomFs(s_files) with { LevelBlockSizes = [0x4000, Limits.BlockSize] });
        Assert.Equal(s_files["file"], ReadAll(tree, "romfs/file"));
    }

    [Fact]
    public void TableWithTooManyEntries_IsRefused()
    {
        using ImageTree tree = Open(SectionSpec.RomFs(s_files) with
        {
            Compression = new(),
            MutateHeader = header => header.Put32(0x190, Limits.TableEntries + 1),
        });
        AssertRefused("the number of entries in a table is past the limit of 100,000,000", () => ReadAll(tree, "romfs/file"));
    }

    // The table has one entry: its end is at 8, and its stored size at 0x4024.
    [Theory]
    [InlineData(8, Limits.BlockSize + 1, "the size of an LZ4 block is past the limit of 16,777,216")]
    [InlineData(8, Limits.BlockSize, "it does not unpack to its stated size")]
    [InlineData(0x4024, Limits.BlockSize, "it does not unpack to its stated size")]
    public void Lz4BlockOfImpossibleSize_IsRefusedWithoutAllocating(int field, int value, string cause)
    {
        using ImageTree tree = Open(
            SectionSpec.RomFs(s_files) with { Compression = new() { MutateTable = table => table.Put32(field, value) } });
        AssertRefusedCheaply(cause, () => ReadAll(tree, "romfs/file"));
    }

    [Fact]
    public void LargestLz4BlockAtTheBestRatio_IsRead()
    {
        FileSet files = new() { { "file", Blob.Filled(2 * Limits.BlockSize, 1).ToArray() } };
        using ImageTree tree = Open(SectionSpec.RomFs(files) with { Compression = new() { BlockSize = Limits.BlockSize } });
        Assert.True(ReadAll(tree, "romfs/file").SequenceEqual(files["file"]));
    }

    [Theory]
    [InlineData(0x4008, Limits.NczSections + 1, "the number of sections in an NCZ is past the limit of 4,000,000")]
    [InlineData(0x4008, Limits.NczSections, "it points outside its container")]
    [InlineData(0x4058, (Limits.NczBlockSizeLog + 1) << 24, "the NCZ's block size is past the limit of 67,108,864")]
    [InlineData(0x405C, Limits.NczBlocks + 1, "the number of blocks in an NCZ is past the limit of 16,000,000")]
    [InlineData(0x405C, Limits.NczBlocks, "it points outside its container")]
    [InlineData(0x4064, 1, "its blocks do not cover its size")]
    public void NczClaim_IsRefusedWithoutAllocating(int field, int value, string cause)
    {
        byte[] ncz = Ncz(NczSpec.Block);
        ncz.Put32(field, value);

        // As in a partition that claims more than the dump holds.
        AssertRefusedCheaply(cause, () => new NczStorage(new MemoryStorage(ncz).Slice(0, 100 << 20), new SectorCache(0)).Dispose());
    }

    [Fact]
    public void NczKeys_AreTakenUpToTheLimit()
    {
        static void OpenWithKeys(int count)
        {
            byte[] ncz = new byte[0x4010 + (0x40 * count)];
            ncz.Put64(0x4008, count);
            Enumerable.Range(0, count).ToList().ForEach(index => ncz.Put(0x4020 + (0x40 * index), [3, .. new byte[15], (byte)index]));
            new NczStorage(new MemoryStorage(ncz), new SectorCache(0)).Dispose();
        }

        OpenWithKeys(Limits.NczKeys);
        AssertRefused("the number of keys in an NCZ is past the limit of 64", () => OpenWithKeys(Limits.NczKeys + 1));
    }

    [Fact]
    public void ZstandardWindow_IsTakenUpToTheLimit()
    {
        static byte FirstByte(int windowLog)
        {
            // A frame with no stated size, and one last block that repeats the byte 7.
            byte[] frame = [0x28, 0xB5, 0x2F, 0xFD, 0, (byte)((windowLog - 10) << 3), 0x83, 0, 0, 7];
            using NczSolidStorage solid = new(new MemoryStorage(frame), 0x10);
            return solid.ReadBytes(0, 1)[0];
        }

        Assert.Equal(7, FirstByte(Limits.ZstandardWindowLog));
        AssertRefused("needs a window over 128 MiB", () => FirstByte(Limits.ZstandardWindowLog + 1));
    }

    [Fact]
    public void SolidReadBeyondTheFreeSpace_IsRefusedBeforeUnpacking()
    {
        using NczSolidStorage solid = new(new MemoryStorage(default), long.MaxValue);
        AssertRefused("there is not enough room", () => solid.ReadBytes(long.MaxValue - 1, 1));
    }

    [Fact]
    public void DeflateBombInANacp_IsInflatedOnlyAsFarAsNamesGo()
    {
        using MemoryStream packed = new();
        using (DeflateStream stream = new(packed, CompressionLevel.SmallestSize, leaveOpen: true))
        {
            stream.Write(Blob.Filled(8 << 20, (byte)'n').ToArray());
        }

        byte[] nacp = new NacpSpec([]) { Deflated = true }.ToBytes();
        nacp.Put16(0, (int)packed.Length);
        nacp.Put(2, packed.ToArray());
        Assert.InRange(Allocated(() => Assert.Equal(32, ControlData.Read(new MemoryStorage(nacp)).Names.Count)), 0, 1 << 20);
    }

    [Fact]
    public void CnmtRecords_AreReadUpToTheLimit()
    {
        static int Count(int records)
        {
            byte[] cnmt = new byte[0x20 + (0x38 * records)];
            cnmt.Put16(0x10, records);
            return ContentMeta.Read(new MemoryStorage(cnmt)).Contents.Count;
        }

        Assert.Equal(Limits.CnmtRecords, Count(Limits.CnmtRecords));
        AssertRefused("the number of records in a CNMT is past the limit of 4,096", () => Count(Limits.CnmtRecords + 1));
    }

    [Fact]
    public void MetaNcas_AreReadUpToTheLimit()
    {
        byte[] meta = new CnmtSpec(CnmtKind.Application, NcaSpec.DefaultTitleId, []).ToNca().Build().Data.ToArray();
        using ImageTree tree = Open(
            new NspSpec([.. Enumerable.Range(0, Limits.MetaNcas + 1).Select(index => new ImageEntry($"{index}.nca", meta))]).Build());
        Assert.StartsWith("10000.nca/meta: the number of Meta NCAs is past the limit of 10,000", Assert.Single(tree.Problems).ToString());
    }

    private static byte[] Ncz(NczSpec compression) =>
        compression.Compress(new NcaSpec { Sections = [SectionSpec.RomFs(s_files)] }.Build()).Data.ToArray();

    private static void AssertRefusedCheaply(string cause, Action action) =>
        Assert.InRange(Allocated(() => AssertRefused(cause, action)), 0, 1 << 20);
}

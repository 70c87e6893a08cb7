using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Formats.RomFs;
using XciMount.Libraries;
using XciMount.Storage;
using XciMount.Tree;
using StartupBudget = XciMount.Images.StartupBudget;

namespace XciMount.Tests.Robustness;

/// <summary>Work is counted in reads and allocated bytes, which do not depend on how busy the machine is.</summary>
public sealed class CostTests : RobustnessTest
{
    private const int EndOfChain = -1;

    [Fact]
    public void LookUpInOneLongBucket_ReadsABoundedNumberOfEntries()
    {
        const int Count = 20_000;
        FileSet files = [];
        Enumerable.Range(0, Count).ToList().ForEach(index => files.Add($"{index:D8}", ""));
        int reads = 0;
        CountingStorage entries = new(new MemoryStorage(FileTableOf(RomFsWriter.Write(files, bucketCount: 1))), () => reads++);
        RomTable table = new(new MemoryStorage(BitConverter.GetBytes((Count - 1) * 0x28)), entries, RomTable.FileEntrySize);

        Assert.Equal(RomSearch.Undecided, table.Search(0, "00000000"u8, out _));
        Assert.InRange(reads, 1, 64);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(true, null)]
    public void LookingUpEveryName_CostsTheSameForEachAtAnyCount(bool areEqual, int? buckets)
    {
        long BytesForEach(int count)
        {
            FileSet files = [];
            Enumerable.Range(0, count).ToList().ForEach(
                index => files.AddRaw(areEqual ? [1] : BitConverter.GetBytes(index), [(byte)index]));
            ImageOptions options = Workspace.Save(
                new NcaSpec { Sections = [SectionSpec.RomFs(files) with { BucketCount = buckets }] }.Build().Data.ToArray());
            using ImageTree tree = ImageTree.Open(options);
            ulong folder = tree.Resolve("romfs").Value.Id;
            return Allocated(() =>
            {
                IReadOnlyList<Entry> entries = tree.List(folder);
                Assert.Equal(count, entries.Count(entry => tree.Find(folder, entry.Name) == entry));
            }) / count;
        }

        Assert.InRange(BytesForEach(32_000), 0, 2 * BytesForEach(2_000));
    }

    [Fact]
    public void ListingThroughTheSmallestCache_ReadsTheTableAboutOnce()
    {
        FileSet files = [];
        Enumerable.Range(0, 20_000).ToList().ForEach(_ => files.AddRaw([1], []));
        byte[] image = RomFsWriter.Write(files, bucketCount: 1);
        int reads = 0;
        RomFileSystem romfs = new(new CountingStorage(new MemoryStorage(image), () => reads++), new SectorCache(0));

        Assert.Equal(20_000, romfs.List(IFileSystem.Root).Count);
        Assert.InRange(reads, 1, (image.Length / 0x4000) + 4);
    }

    [Theory]
    [InlineData(0, Limits.FolderEntries + 1, "the number of entries in a folder is past the limit of 4,000,000")]
    [InlineData(
        Limits.NameLength, (Limits.FolderNames / Limits.NameLength) + 1, "the size of a folder's names is past the limit of 268,435,456")]
    public void EndlessFolder_IsRefusedAtALimit(int nameLength, int entriesRead, string cause)
    {
        EndlessRomFs image = new(nameLength);
        AssertRefused(cause, () => new RomFileSystem(image, new SectorCache(0)).List(IFileSystem.Root));
        Assert.InRange(image.Farthest, 0, ((long)entriesRead * (0x20 + nameLength)) + 0x8000);
    }

    [Theory]
    [InlineData(0x38, 4, "its folders or files form a loop")]
    [InlineData(0x18, 8, "its folders or files form a loop")]
    [InlineData(0x38, 0, "its folders or files form a loop", 0x18)]
    [InlineData(0x38, 4, "a link points outside its table", 0x7000_0000)]
    [InlineData(0x38, 0x1C, "its entries overlap", 0x100)]
    public void BrokenLink_FailsTheListing(int tableField, int entryField, string cause, int value = 0)
    {
        byte[] image = RomFsWriter.Write(new() { { "file", "" }, { "folder/inner", "" } });
        image.Put32(BitConverter.ToInt32(image, tableField) + entryField, value);
        AssertRefused(cause, () => new RomFileSystem(new MemoryStorage(image), new SectorCache(0)).List(IFileSystem.Root));
    }

    [Fact]
    public void ControlNcaThatManyTitlesList_IsReadOnce()
    {
        BuiltNca control = new TitleSpec().Build().Base.Control;
        IEnumerable<ImageEntry> metas = Enumerable.Range(1, 3)
            .Select(id => new CnmtSpec(CnmtKind.Application, (ulong)id << 16, [new(control, CnmtRole.Control)]).ToNca().Build());
        using ImageTree tree = Open(new NspSpec([control, .. metas]).Build());

        Assert.Equal(3, tree.Library.Titles.Count);
        Assert.All(tree.Library.Titles, title => Assert.Same(tree.Library.Titles[0].Names, title.Names));
        Assert.Equal("Test Title", tree.Label);
    }

    [Fact]
    public void ManyHugeTopBlocks_AreCheckedOnlyWithinTheBudget()
    {
        BuiltNca nca = new NcaSpec { Sections = [SectionSpec.RomFs([]) with { MutateHeader = header => header.Put32(0x28, 24) }] }.Build();
        using ImageTree tree = Open(new NspSpec([.. Enumerable.Range(0, 40).Select(index => nca.Renamed($"{index}.nca"))]).Build());

        Assert.Equal(Limits.StartupWork / Limits.BlockSize, Assert.Single(tree.Problems).Paths.Count);
        AssertRefused("the top hash fails", () => tree.List(tree.Resolve("39.nca/romfs").Value.Id));
    }

    [Fact]
    public void ManySolidNczs_AreUnpackedOnlyWithinTheBudgetAndCostNoTitleItsName()
    {
        ImageEntry ncz = NczSpec.Solid.Compress(new NcaSpec { Sections = [SectionSpec.RomFs(new() { { "a", "text" } })] }.Build());
        ImageEntry[] entries =
            [.. Enumerable.Range(0, 600).Select(index => ncz.Renamed($"{index}.ncz")), .. new TitleSpec().Build().Entries];
        using ImageTree tree = Open(new NspSpec(entries) { Compression = NczSpec.Solid }.Build());

        StartupBudget budget = new();
        Assert.Equal(512, tree.Library.Images[0].Open().Entries.Take(600).Count(entry => budget.TrySpend(entry.OpenNca())));
        Assert.Equal("text"u8.ToArray(), ReadAll(tree, "599.nca/romfs/a"));
        Assert.Equal("Test Title", tree.Label);
        Assert.Empty(tree.Problems);
    }

    [Fact]
    public void MetaNcaInALargeSolidNcz_IsNotUnpackedAtStartUp()
    {
        FileSet files = new() { { "zeros", new byte[5 << 20] }, { "a.cnmt", new byte[0x20] } };
        NcaSpec meta = new() { Type = NcaType.Meta, Sections = [SectionSpec.Pfs0(files)] };
        using ImageTree tree = Open(meta.Build().ToImage(NczSpec.Solid));
        Assert.Contains("packed too large to read at start-up", Assert.Single(tree.Problems).Cause);
    }

    [Fact]
    public void RetriesOfABadBlock_ShareOneBuffer()
    {
        SectionSpec section = SectionSpec.RomFs(new() { { "file", new byte[1 << 20] } }) with { LevelBlockSizes = [0x100, 1 << 20] };
        BuiltNca nca = new NcaSpec { Sections = [section] }.Build();
        byte[] bytes = nca.Data.ToArray();
        bytes[nca.ToImage().OffsetOfLevel(nca.RomFs, ^1)] ^= 1;
        IStorage data = Workspace.OpenNca(bytes, verify: true).Sections[0].Data;

        void Retry() => AssertRefused("a data block fails its hash", () => data.ReadBytes(0, 1));

        Retry();
        Assert.InRange(Allocated(() => Enumerable.Range(0, 10).ToList().ForEach(_ => Retry())), 0, 1 << 19);
    }

    // Each level's block holds 8 hashes.
    [Theory]
    [InlineData(3, 0x100)]
    [InlineData(2, 0x800)]
    [InlineData(1, 0x4000)]
    public void FailedBlock_TellsHowFarItsFaultReaches(int damagedLevel, long end)
    {
        BuiltNca nca = new NcaSpec
        {
            Sections =
                [SectionSpec.RomFs(new() { { "file", MadeUp.Bytes(0x9000) } }) with { LevelBlockSizes = [0x100, 0x100, 0x100, 0x100] }],
        }.Build();
        byte[] bytes = nca.Data.ToArray();
        bytes[nca.ToImage().OffsetOfLevel(nca.RomFs, damagedLevel)] ^= 1;
        HashedStorage data = Workspace.OpenNca(bytes, verify: true).Sections[0].Levels[^1];

        Assert.Equal(end, data.EndOfFailure(0));
        AssertRefused("fails its hash", () => data.ReadBytes(end - 1, 1));
        Assert.Equal(nca.RomFs.FileSystem.Slice(end, 16).ToArray(), data.ReadBytes(end, 16));
    }

    private static byte[] FileTableOf(byte[] romfs) => romfs[BitConverter.ToInt32(romfs, 0x38)..];

    private sealed class CountingStorage(IStorage inner, Action count) : IStorage
    {
        public long Length => inner.Length;

        public void Read(long offset, Span<byte> destination)
        {
            count();
            inner.Read(offset, destination);
        }
    }

    /// <summary>A root folder whose files never end, as a compressed section can describe in little room.</summary>
    private sealed class EndlessRomFs(int nameLength) : IStorage
    {
        private const int FolderTable = 0x50;
        private const int FileTable = 0x4000;

        public long Length => uint.MaxValue;

        public long Farthest { get; private set; }

        public void Read(long offset, Span<byte> destination)
        {
            Farthest = Math.Max(Farthest, offset);
            int stride = 0x20 + nameLength;
            long first = Math.Max(offset - FileTable, 0) / stride * stride;
            byte[] bytes = new byte[FileTable + (2 * stride)];
            if (offset < FileTable)
            {
                long[] header = [0x50, 0, 0, FolderTable, 0x18, 0, 0, FileTable, Length - FileTable];
                Buffer.BlockCopy(header, 0, bytes, 0, header.Length * 8);
                bytes.Put32(FolderTable + 8, EndOfChain);
            }

            for (int at = 0; offset >= FileTable && at + 0x20 <= bytes.Length; at += stride)
            {
                bytes.Put32(at + 4, first + at + stride);
                bytes.Put32(at + 0x1C, nameLength);
            }

            bytes.AsSpan((int)(offset < FileTable ? offset : offset - FileTable - first), destination.Length).CopyTo(destination);
        }
    }
}

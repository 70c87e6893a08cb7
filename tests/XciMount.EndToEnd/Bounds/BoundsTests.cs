using System.Text;

namespace XciMount.EndToEnd.Bounds;

/// <summary>The real executable under caps on its heap and its processor time, which a busy machine does not use up.</summary>
public sealed class BoundsTests : IDisposable
{
    private static readonly FileSet s_files = new() { { "file", MadeUp.Compressible(0x9000) } };

    private static readonly Dictionary<string, Func<BuiltImage>> s_pastALimit = new()
    {
        ["the number of files in a partition is past the limit"] = () =>
            Nca(SectionSpec.Pfs0(s_files) with { MutateFileSystem = table => table.Put32(4, uint.MaxValue) }),
        ["the size of a partition's names is past the limit"] = () =>
            Nca(SectionSpec.Pfs0(s_files) with { MutateFileSystem = table => table.Put32(8, int.MaxValue) }),
        ["the size of a hashed block is past the limit"] = () =>
            Nca(SectionSpec.RomFs(s_files) with { MutateHeader = header => header.Put32(0x28, 31) }),
        ["the size of a hash table is past the limit"] = () =>
            Nca(SectionSpec.Pfs0(s_files) with { MutateHeader = header => header.Put64(0x38, 1L << 35) }),
        ["an offset or size in the RomFS is past the limit"] = () =>
            Nca(SectionSpec.RomFs(s_files) with { MutateFileSystem = romfs => romfs.Put64(0x40, -1) }),
        ["its folders or files form a loop"] = () =>
            Nca(SectionSpec.RomFs(s_files) with { MutateFileSystem = romfs => romfs.Put32(BitConverter.ToInt32(romfs, 0x38) + 4, 0) }),
        ["the length of a name is past the limit"] = () => Nca(SectionSpec.RomFs(new() { { new string('n', 1 << 20), "" } })),
        ["the depth of a folder is past the limit"] = () => Nca(SectionSpec.RomFs(new FileSet().AddFolder(Repeat("d/", 100_000)))),
        ["the number of entries in a table is past the limit"] = () =>
            Nca(SectionSpec.RomFs(s_files) with { Compression = new(), MutateHeader = header => header.Put32(0x190, int.MaxValue) }),
        ["the size of an LZ4 block is past the limit"] = () =>
            Nca(SectionSpec.RomFs(s_files) with { Compression = new() { MutateTable = table => table.Put64(8, 1L << 40) } }),
        ["the number of sections in an NCZ is past the limit"] = () =>
            Nsz(NczSpec.Solid with { MutateSectionTable = table => table.Put64(8, 1L << 40) }),
        ["the number of blocks in an NCZ is past the limit"] = () =>
            Nsz(NczSpec.Block with { MutateBlockTable = table => table.Put32(0xC, uint.MaxValue) }),
        ["the NCZ's block size is past the limit"] = () => Nsz(NczSpec.Block with { MutateBlockTable = table => table[0xB] = 32 }),
        ["needs a window over 128 MiB"] = () => Nsz(NczSpec.Solid with { MutateData = frame => frame.Put(4, [0, 21 << 3]) }),
    };

    private readonly Sandbox _sandbox = new();

    public static TheoryData<string> Refusals => [.. s_pastALimit.Keys];

    public void Dispose() => _sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Refusals))]
    public void ImagePastALimit_IsRefusedByName(string cause)
    {
        s_pastALimit[cause]().Save(_sandbox.At("image"));
        Assert.Contains(cause, Capped(64, 5, "extract image out").Expect(5).Error);
        Capped(64, 5, "verify image").Expect(5);
    }

    [Fact]
    public void TerabyteThatIsOnlyClaimed_IsRefusedQuickly()
    {
        // The top hash holds, so that the levels under it are looked at: 32 billion blocks of which none is there.
        (long Size, int BlockSizeLog)[] claims = [(1 << 20, 20), (1 << 20, 15), (1L << 30, 15), (1L << 40, 15), (1L << 40, 5)];
        SectionSpec section = SectionSpec.RomFs(s_files) with
        {
            MutateHeader = header =>
            {
                foreach ((int index, (long size, int blockSizeLog)) in claims.Index())
                {
                    header.Put64(0x38 + (0x18 * index), size);
                    header.Put32(0x40 + (0x18 * index), blockSizeLog);
                }
            },
        };
        Nca(section).Save(_sandbox.At("image"));
        Capped(64, 5, "extract image out").Expect(5);
        Assert.Contains("34,359,738,368 blocks", Capped(64, 5, "verify --json image").Expect(5).Output);
    }

    [Theory]
    [InlineData(1000, 128)]
    [InlineData(1, 1024)]
    public void TwoMillionFiles_AreListedAndFound(int folders, int mebibytes)
    {
        const int Count = 2_000_000;
        FileSet files = [];
        FileSet[] parents = [.. Enumerable.Range(0, folders).Select(index => files.Folder($"{index}"))];
        for (int index = 0; index < Count; index++)
        {
            parents[index % folders].AddRaw(Encoding.UTF8.GetBytes($"{index}.bin"), []);
        }

        files.Add("0/last", "found");
        Nca(SectionSpec.RomFs(files) with { BucketCount = 1 }).Save(_sandbox.At("image"));
        Assert.Equal($"{Count}\n", Capped(mebibytes, 60, "ls -R image romfs | grep -c '[.]bin$'").Expect().Output);
        Assert.Equal("found", Capped(mebibytes, 60, "cat image romfs/0/last").Expect().Output);
    }

    [Fact]
    public void ManyEqualNames_AreAllListed()
    {
        const int Count = 300_000;
        FileSet files = [];
        Enumerable.Range(0, Count).ToList().ForEach(_ => files.AddRaw([.. "same"u8], []));
        Nca(SectionSpec.RomFs(files)).Save(_sandbox.At("image"));
        Assert.Equal($"{Count}\n", Capped(256, 20, "ls image romfs | sort -u | grep -c ^same").Expect().Output);
    }

    [Fact]
    public void FoldersOfDepth256_AreExtractedAndVerified()
    {
        string path = Repeat("d/", 256) + "file";
        Nca(SectionSpec.RomFs(new() { { path, "deep" } })).Save(_sandbox.At("image"));
        Capped(64, 5, "extract image out").Expect();
        Capped(64, 5, "verify image").Expect();
        Assert.Equal("deep", File.ReadAllText(_sandbox.At($"out/romfs/{path}")));
    }

    [Fact]
    public void NcaBeyond128GiB_IsRead()
    {
        const long Gap = 130L << 30;
        BuiltNca nca = new NcaSpec { Sections = [SectionSpec.RomFs(s_files)] }.Build();
        BuiltImage card = CardSpec.Of(new ImageEntry("gap", Blob.Filled(Gap, 0)), nca).Build();
        using (FileStream file = File.Create(_sandbox.At("image")))
        {
            file.Write(card.Data.Slice(0, card.Entries[0].Offset).ToArray());
            file.Position = card.OffsetOf(nca);
            file.Write(card.Data.Slice(file.Position, card.Data.Length - file.Position).ToArray());
        }

        RunResult result = Capped(64, 5, $"cat image secure/{nca.Name}/romfs/file").Expect();
        Assert.Equal(s_files["file"], result.OutputBytes);
        Assert.Empty(result.Error);
    }

    [Theory]
    [InlineData("unused_key = 00112233445566778899aabbccddeeff\n", 1)]
    [InlineData("header_key = 0\n", 1)]
    [InlineData("x", 1)]
    [InlineData("a\n", 15)]
    public void LargeKeyFile_IsRead(string filler, int mebibytes)
    {
        File.WriteAllText(_sandbox.KeysPath, $"{Repeat(filler, (mebibytes << 20) / filler.Length)}\n{TestKeys.Default.KeyFile()}");
        Nca(SectionSpec.RomFs(s_files)).Save(_sandbox.At("image"));
        Assert.Equal(s_files["file"], Capped(mebibytes * 64, 20, "cat image romfs/file").Expect().OutputBytes);
    }

    [Fact]
    public void EndlessKeyFile_IsRefused()
    {
        Nca(SectionSpec.RomFs(s_files)).Save(_sandbox.At("image"));
        Assert.Contains("too large for a key file", Capped(256, 5, "cat -k /dev/zero image romfs/file").Expect(4).Error);
    }

    [Fact]
    public void HeapCap_StopsWhatNeedsMore()
    {
        Nca(SectionSpec.RomFs(s_files) with { LevelBlockSizes = [16 << 20, 16 << 20] }).Save(_sandbox.At("image"));
        Capped(256, 5, "cat image romfs/file").Expect();
        Assert.NotEqual(0, Capped(16, 5, "cat image romfs/file").Status);
    }

    private static string Repeat(string text, int count) => new StringBuilder().Insert(0, text, count).ToString();

    private static BuiltImage Nca(SectionSpec section) => new NcaSpec { Sections = [section] }.Build().ToImage();

    private static BuiltImage Nsz(NczSpec compression) =>
        new NspSpec([new NcaSpec { Sections = [SectionSpec.RomFs(s_files)] }.Build()]) { Compression = compression }.Build();

    private RunResult Capped(int mebibytes, int seconds, string arguments) =>
        _sandbox.Shell($"ulimit -c 0 -t {seconds}; DOTNET_GCHeapHardLimit={(long)mebibytes << 20:X} \"$XCIMOUNT\" {arguments}");
}

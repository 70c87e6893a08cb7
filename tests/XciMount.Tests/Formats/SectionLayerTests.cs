using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Formats;

/// <summary>Ciphers and hash trees of a section that stands alone.</summary>
public sealed class SectionLayerTests : ImageTest
{
    public static TheoryData<SectionFormat, SectionCipher, SectionHash> Combinations
    {
        get
        {
            TheoryData<SectionFormat, SectionCipher, SectionHash> all = [];
            foreach (SectionCipher cipher in Enum.GetValues<SectionCipher>()
                .Except([SectionCipher.PatchCtr, SectionCipher.PatchCtrPlainHashes]))
            {
                foreach (SectionHash hash in Enum.GetValues<SectionHash>())
                {
                    all.Add(
                        hash is SectionHash.Sha256Table or SectionHash.Sha3Table ? SectionFormat.Pfs0 : SectionFormat.RomFs, cipher, hash);
                }

                all.Add(SectionFormat.Pfs0, cipher, SectionHash.None);
            }

            return all;
        }
    }

    [Theory]
    [MemberData(nameof(Combinations))]
    public void EachCipherAndHash_MatchesThePlainBytes(SectionFormat format, SectionCipher cipher, SectionHash hash)
    {
        (BuiltImage image, BuiltSection section) = Build(new SectionSpec(format, Samples.Flat()) { Cipher = cipher, Hash = hash });
        foreach (bool verify in (bool[])[true, false])
        {
            ImageTree tree = Open(Options(image) with { Verify = verify });
            tree.AssertShows(image);
            tree.AssertRandomReads($"{image.PathOf(section)}/mixed", Samples.Mixed(1));
            Open(Options(image) with { Verify = verify, View = View.Sections }).AssertRandomReads("section0.bin", section.Plain.ToArray());
        }
    }

    [Theory]
    [MemberData(nameof(Combinations))]
    public void DamagedBlock_FailsAloneUnlessThereAreNoHashes(SectionFormat format, SectionCipher cipher, SectionHash hash)
    {
        (BuiltImage image, BuiltSection section) = Build(new SectionSpec(format, Samples.Flat()) { Cipher = cipher, Hash = hash });
        ImageTree tree = Open(image.Damaged(image.OffsetOf(section, "mixed", 100_000)));
        Node file = tree.At($"{image.PathOf(section)}/mixed");
        byte[] buffer = new byte[50_000];

        Assert.Empty(tree.Problems);
        Assert.Equal(
            hash == SectionHash.None, Record.Exception(() => tree.Read(file.Id, 100_000, buffer.AsSpan(0, 1))) is not DamagedDataException);
        Assert.Equal(hash == SectionHash.None, Record.Exception(() => tree.Bytes(file)) is not DamagedDataException);
        foreach (int offset in (int[])[30_000, 120_000])
        {
            tree.Read(file.Id, offset, buffer);
            Assert.Equal(Samples.Mixed(1)[offset..(offset + buffer.Length)], buffer);
        }
    }

    [Theory]
    [InlineData(0x4000, 0x4000)]
    [InlineData(0x200, 0x10000)]
    [InlineData(0x40, 0x80, 0x100, 0x40, 0x1000, 0x200)]
    public void IvfcOfOtherShapes_MatchesThePlainBytes(params int[] blockSizes)
    {
        FileSet files = new() { { "mixed", Samples.Mixed(1) } };
        AssertReadable(SectionSpec.RomFs(files) with { LevelBlockSizes = blockSizes });
    }

    [Theory]
    [InlineData(0x20)]
    [InlineData(1000)]
    [InlineData(0x10000)]
    [InlineData(0x100000)]
    public void Pfs0OfOtherBlockSizes_MatchesThePlainBytes(int blockSize) =>
        AssertReadable(SectionSpec.Pfs0(Samples.Flat()) with { BlockSize = blockSize });

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void DamagedHashLevel_IsNeverServedAndNoVerifySalvagesAll(int level)
    {
        (BuiltImage image, BuiltSection section) = Build(SectionSpec.RomFs(Samples.Flat()));
        ImageOptions options = Options(image.Damaged(image.OffsetOfLevel(section, level)));
        Assert.Throws<DamagedDataException>(() => Open(options).Bytes("romfs/small"));
        Open(options with { Verify = false }).AssertHolds("romfs", Samples.Flat());
    }

    [Fact]
    public void NoVerify_SalvagesAllButTheDamagedByte()
    {
        (BuiltImage image, BuiltSection section) = Build(SectionSpec.RomFs(Samples.Flat()));
        byte[] expected = Samples.Mixed(1);
        expected[100_000] ^= 1;
        Assert.Equal(
            expected, Open(Options(image.Damaged(image.OffsetOf(section, "mixed", 100_000))) with { Verify = false }).Bytes("romfs/mixed"));
    }

    [Fact]
    public void BlockThatIsMendedOnDisk_IsServedAtTheNextRead()
    {
        (BuiltImage image, BuiltSection section) = Build(SectionSpec.RomFs(Samples.Flat()));
        ImageOptions options = Options(image.Damaged(image.OffsetOf(section, "mixed", 100_000)));
        ImageTree tree = Open(options);
        Assert.Throws<DamagedDataException>(() => tree.Read(tree.At("romfs/mixed").Id, 100_000, new byte[1]));

        using (FileStream file = new(options.Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            file.Write(image.ToArray());
        }

        tree.AssertRandomReads("romfs/mixed", Samples.Mixed(1));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(null)]
    public void RomFsOfAnyBucketCount_FindsEachNameAndNoOther(int? buckets)
    {
        FileSet files = new FileSet().AddFolder("empty/folder");
        for (int number = 0; number < 200; number++)
        {
            files.Add($"folder {number % 9}/Größe {number % 4}/ファイル{number}", $"{number}");
        }

        (BuiltImage image, _) = Build(SectionSpec.RomFs(files) with { BucketCount = buckets });
        ImageTree tree = Open(image);
        Assert.All(files, file => Assert.Equal(file.Value, tree.Bytes($"romfs/{file.Key}")));
        Assert.Null(tree.Resolve("romfs/folder 1/Größe 0/ファイル0"));
        tree.AssertShows(image);
    }

    [Theory]
    [InlineData(SectionFormat.RomFs)]
    [InlineData(SectionFormat.Pfs0)]
    public void SectionWithoutFiles_IsAnEmptyFolder(SectionFormat format)
    {
        (BuiltImage image, _) = Build(new SectionSpec(format, []));
        Open(image).AssertShows(image);
    }

    private static (BuiltImage Image, BuiltSection Section) Build(SectionSpec spec)
    {
        BuiltNca nca = Samples.DataNca(spec).Build();
        return (nca.ToImage(), nca.Sections[0]!);
    }

    private void AssertReadable(SectionSpec spec)
    {
        (BuiltImage image, BuiltSection section) = Build(spec);
        Open(image).AssertRandomReads($"{image.PathOf(section)}/mixed", Samples.Mixed(1));
    }
}

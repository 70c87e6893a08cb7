using XciMount.CardWriter;
using XciMount.Crypto;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
using XciMount.Keys;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Formats;

public sealed class NczTests : ImageTest
{
    private static readonly BuiltNca s_large =
        Samples.DataNca(SectionSpec.RomFs(new() { { "file", MadeUp.Compressible(4 << 20) } })).Build();

    [Theory]
    [InlineData(null)]
    [InlineData(14)]
    [InlineData(17)]
    [InlineData(20)]
    public void NczOfABaseOrAPatch_ReadsAsTheNcaThatItWas(int? blockSizeLog2)
    {
        BuiltTitle title = Samples.Game().Build();
        foreach (BuiltNca nca in (BuiltNca[])[title.Base.Program, title.Updates[0].Program])
        {
            using NczStorage ncz = Open(new MemoryStorage(Compress(nca, new NczSpec(blockSizeLog2))));
            RandomReads.AssertMatch(nca.Data.ToArray(), ncz);
        }
    }

    [Fact]
    public void DecryptedEnd_IsWhatItsOwnCipherMakesOfTheNca_AndEmptyForAnyOther()
    {
        using NczStorage ncz = Open(new MemoryStorage(Compress(s_large, NczSpec.Block)));
        Extent section = s_large.RomFs.Stated;
        AesCtr cipher = new(s_large.CtrKey);
        ulong counter = BitConverter.ToUInt64(s_large.RomFs.Header, 0x140);
        byte[] expected = s_large.Data.Slice(0x4000, section.End - 0x4000).ToArray();
        cipher.Transform(expected, counter, 0x4000);

        RandomReads.AssertMatch(expected, ncz.DecryptedEnd(section.Offset, section.Size, cipher, counter));
        RandomReads.AssertMatch(expected[0x1000..0x3000], ncz.DecryptedEnd(0x5000, 0x2000, cipher, counter));
        Assert.Equal(0, ncz.DecryptedEnd(section.Offset, 0x200, cipher, counter).Length);
        Assert.Equal(0, ncz.DecryptedEnd(section.Offset, section.Size + 1, cipher, counter).Length);
        Assert.Equal(0, ncz.DecryptedEnd(section.Offset, section.Size, cipher, counter + 1).Length);
        Assert.Equal(0, ncz.DecryptedEnd(section.Offset, section.Size, new AesCtr(MadeUp.Bytes(16)), counter).Length);
    }

    [Theory]
    [InlineData(0x200)]
    [InlineData(0x4000)]
    [InlineData(0x8000)]
    public void SectionOfAnNcz_DecryptsAsThatOfItsNca_WhereverItStarts(int alignment)
    {
        BuiltNca nca = (s_large.Spec with { SectionsAlignment = alignment }).Build();
        using NczStorage ncz = Open(new MemoryStorage(Compress(nca, NczSpec.Solid)));
        KeyRing keys = new(KeysPath, titleKeysPath: null, _ => []);
        ContentArchive archive = new(ncz, NcaHeader.TryRead(ncz, keys.HeaderCipher), new(keys, new SectorCache(0), Verify: false));

        RandomReads.AssertMatch(nca.RomFs.Plain.ToArray(), archive.Sections[0].Decrypted);
    }

    [Fact]
    public void BlockNcz_ReadsOnlyTheBlockAskedFor()
    {
        RecordingStorage file = new(Compress(s_large, NczSpec.Block));
        using NczStorage ncz = Open(file);
        file.Reads.Clear();
        Assert.Equal(s_large.Data.Slice(4 << 20, 100).ToArray(), ncz.ReadBytes(4 << 20, 100));
        Assert.InRange(file.BytesRead, 1, 1 << 14);
    }

    [Fact]
    public void SolidNczReadInReverse_IsUnpackedOnceAndNotInMemory()
    {
        RecordingStorage file = new(Compress(s_large, NczSpec.Solid));
        byte[] bytes = new byte[s_large.Data.Length];
        using NczStorage ncz = Open(file);
        long allocated = Meters.BytesAllocated(() =>
        {
            for (int end = bytes.Length; end > 0; end -= 50_000)
            {
                int start = Math.Max(end - 50_000, 0);
                ncz.Read(start, bytes.AsSpan(start..end));
            }
        });

        Assert.True(s_large.Data.ToArray().AsSpan().SequenceEqual(bytes));
        Assert.InRange(file.BytesRead, file.Length - 100, file.Length + 100);
        Assert.InRange(allocated, 0, bytes.Length / 2);
    }

    [Fact]
    public void SolidNcz_IsUnpackedOnlyAsFarAsItIsRead()
    {
        RecordingStorage file = new(Compress(s_large, NczSpec.Solid));
        using NczStorage ncz = Open(file);
        ncz.ReadBytes(100_000, 1);
        Assert.InRange(file.BytesRead, 1, file.Length / 4);
    }

    [Fact]
    public async Task SolidNczUnderManyThreads_GivesTheRightBytes()
    {
        byte[] expected = s_large.Data.ToArray();
        using NczStorage ncz = Open(new MemoryStorage(Compress(s_large, NczSpec.Solid)));
        await Meters.OnThreads(6, seed => RandomReads.AssertMatch(expected, ncz, seed));
    }

    private static byte[] Compress(BuiltNca nca, NczSpec spec) => spec.Compress(nca).Data.ToArray();

    private static NczStorage Open(IStorage file) => new(file, new SectorCache(1 << 20));
}

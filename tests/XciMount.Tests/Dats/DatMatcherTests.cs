using System.IO.Hashing;
using System.Security.Cryptography;
using XciMount.CardWriter;
using XciMount.Dats;
using XciMount.Formats.Ncz;
using XciMount.Forms;
using XciMount.Storage;
using XciMount.Tests.Forms;
using XciMount.Tests.Support;

namespace XciMount.Tests.Dats;

public sealed class DatMatcherTests : FormTest
{
    private static readonly byte[] s_trimmed = Card.Build().ToArray();
    private static readonly byte[] s_initialData = (Card with { KeyArea = true }).Build().ToArray()[..0x200];
    private static readonly Lazy<DatRom> s_noIntro = new(() => Rom(s_trimmed, CardSize));

    [Fact]
    public void EachDumpOfACard_MatchesItsNoIntroEntry()
    {
        DatRom crcOnly = s_noIntro.Value with { Strongest = null };
        Blob[] dumps =
        [
            s_trimmed,
            (Card with { KeyArea = true, Certificate = true, Padding = 5 << 20 }).Build().Data,
            NszCardWriter.Write((Card with { Certificate = true }).Build(), NczSpec.Solid, keep: true),
        ];
        Assert.All(dumps, dump => Assert.Equal(new DatMatch("Game", "rom", DatForm.NoIntro), Match(dump, crcOnly)));
        Assert.Equal(DatForm.NoIntro, Match(dumps[1], s_noIntro.Value)?.Form);
    }

    [Fact]
    public void FullXci_TakesItsInitialDataFromTheKeyAreaOrASideFile()
    {
        DatRom full = Rom([.. s_initialData, .. new byte[0xE00], .. s_trimmed], 0x1000 + CardSize) with { Strongest = null };
        Assert.Equal(DatForm.FullXci, Match((Card with { KeyArea = true }).Build().Data, full)?.Form);

        Save("image (Initial Data) (00000000).bin", new byte[0x200]);
        Assert.Null(Match(s_trimmed, full));
        Save("Renamed (initial data) (12345678).BIN", s_initialData);
        Assert.Equal(DatForm.FullXci, Match(s_trimmed, full)?.Form);
    }

    [Theory]
    [InlineData("MD5")]
    [InlineData("SHA1")]
    [InlineData("SHA256")]
    public void StrongestHash_Decides(string algorithm)
    {
        DatRom right = Rom(s_trimmed, algorithm: new HashAlgorithmName(algorithm));
        DatRom impostor = right with { Strongest = right.Strongest with { Value = new byte[right.Strongest.Value.Length] } };

        Assert.Null(Match(s_trimmed, impostor));
        Assert.Equal(DatForm.Stored, Match(s_trimmed, right with { Crc = ~right.Crc })?.Form);
        Assert.Equal("Game", Match(s_trimmed, right with { Game = "Same CRC", Strongest = null }, impostor, right)?.Game);
    }

    [Fact]
    public void Nsz_MatchesAsStoredAndAsItsNsp()
    {
        byte[] nsz = new NspSpec(Game) { Compression = NczSpec.Block }.Build().ToArray();
        Assert.Equal(DatForm.Plain, Match(nsz, Rom(new NspSpec(Game).Build().ToArray()))?.Form);
        Assert.Equal(DatForm.Stored, Match(nsz, Rom(nsz))?.Form);
    }

    [Fact]
    public void NszWhoseTableWasNotKept_MatchesTheDumpersNsp()
    {
        // The table of one NCA takes 0x4D bytes. Old releases of nsz gave it no padding, and the files another start.
        BuiltImage nsz = new NspSpec([Game[0]]) { Compression = NczSpec.Solid, MutateHeader = Unpad }.Build();
        Assert.Equal(DatForm.Plain, Match(nsz.Data, Rom(new NspSpec([Game[0]]).Build().ToArray()))?.Form);

        static void Unpad(byte[] table) => (table[8], table[0x10]) = (0x25, 0x60 - 0x4D);
    }

    [Fact]
    public void DamageOrACut_IsNoMatch()
    {
        DatRom crcOnly = s_noIntro.Value with { Strongest = null };
        BuiltImage padded = (Card with { Padding = 5 << 20 }).Build();
        NczSpec corrupt = NczSpec.Solid with { MutateData = data => data[0] ^= 1 };

        Assert.Null(Match(padded.Damaged(s_trimmed.Length + (2 << 20)), crcOnly));
        Assert.Null(Match(s_trimmed[..^1], crcOnly));
        Assert.Null(Finish(SourceOf(NszCardWriter.Write(Card.Build(), corrupt, keep: true)), crcOnly));
    }

    [Fact]
    public void CardThatIsNotListed_HasItsPaddingLeftUnread()
    {
        FormSource source = SourceOf((Card with { Padding = 32 << 20 }).Build().Data);
        DatRom other = new("Other", "other", CardSize, Crc: 1, new DatHash(HashAlgorithmName.SHA1, new byte[20]));

        Assert.InRange(Meters.BytesRead(() => Assert.Null(Finish(source, other))), s_trimmed.Length, s_trimmed.Length + (3 << 20));
        Assert.InRange(Meters.BytesRead(() => Assert.Null(Finish(source, other with { Size = 1 }))), 0, 0x1000);
    }

    [Fact]
    public void CrcThatDiffers_SparesTheHashOfThePadding()
    {
        Form form = Form.Whole(new MemoryStorage(s_trimmed)) with { Padding = CardSize - s_trimmed.Length };
        using Candidate listed = new(DatForm.NoIntro, form, [s_noIntro.Value]);
        using Candidate other = new(DatForm.NoIntro, form, [s_noIntro.Value with { Crc = 1 }]);
        foreach (Candidate candidate in new[] { listed, other })
        {
            candidate.Append(s_trimmed);
            candidate.NarrowByCrc();
        }

        Assert.Equal((true, false), (listed.NeedsEveryByte, other.NeedsEveryByte));
    }

    [Fact]
    public void FedImage_IsReadOnce()
    {
        byte[] nsz = new NspSpec(Game) { Compression = NczSpec.Block }.Build().ToArray();
        FormSource source = SourceOf(nsz);
        DatRom[] roms = [Rom(new NspSpec(Game).Build().ToArray()), Rom(nsz)];
        long read = Meters.BytesRead(() => Assert.NotNull(Feed(source, "", roms)));

        // An NCZ's own tables are read before the 0x4000 bytes that lie ahead of them.
        int starts = source.Entries.Count(entry => entry.OpenNcz is not null) * 0x4400;
        Assert.InRange(read, nsz.Length, nsz.Length + starts);
    }

    private static DatRom Rom(byte[] start, long? paddedSize = null, HashAlgorithmName? algorithm = null)
    {
        using IncrementalHash hash = IncrementalHash.CreateHash(algorithm ?? HashAlgorithmName.SHA256);
        Crc32 crc = new();
        hash.AppendData(start);
        crc.Append(start);
        byte[] padding = [.. Enumerable.Repeat((byte)0xFF, 1 << 16)];
        long size = paddedSize ?? start.Length;
        for (long left = size - start.Length; left > 0; left -= padding.Length)
        {
            ReadOnlySpan<byte> piece = padding.AsSpan(0, (int)Math.Min(left, padding.Length));
            hash.AppendData(piece);
            crc.Append(piece);
        }

        return new DatRom("Game", "rom", size, crc.GetCurrentHashAsUInt32(), new DatHash(hash.AlgorithmName, hash.GetCurrentHash()));
    }

    private static DatMatch Finish(FormSource source, DatRom rom)
    {
        using DatMatcher matcher = new(new DatSet([rom]), source, "", CancellationToken.None);
        return matcher.Finish();
    }

    private static DatMatch Feed(FormSource source, string path, DatRom[] roms)
    {
        using DatMatcher matcher = new(new DatSet(roms), source, path, CancellationToken.None);
        foreach (SourceEntry entry in source.Entries.Where(entry => source.File.Contains(entry.Position, entry.Stored.Length)))
        {
            IStorage watched = matcher.Watch(entry.Position, entry.Stored);
            using NczStorage ncz = entry.OpenNcz is null ? null : new(watched, new SectorCache(1 << 20));
            IStorage unpacked = ncz ?? entry.Stored;
            byte[] content = new byte[unpacked.Length];
            unpacked.Read(0, content);
            int half = content.Length / 2;
            matcher.Append(entry.Position, 0, content.AsSpan(..half));
            matcher.Append(entry.Position, half, content.AsSpan(half..));
        }

        return matcher.Finish();
    }

    private DatMatch Match(Blob dump, params DatRom[] roms)
    {
        string path = Options(dump).Path;
        return Feed(SourceAt(path), path, roms);
    }
}

using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Formats;

public sealed class NcaTests : ImageTest
{
    private static readonly NcaSpec s_program = new()
    {
        Sections =
        [
            SectionSpec.Pfs0(Samples.One("code")),
            SectionSpec.RomFs(Samples.Flat()),
            SectionSpec.Pfs0(Samples.One("logo")) with { Cipher = SectionCipher.None },
            SectionSpec.RomFs(Samples.One("more")) with { Cipher = SectionCipher.Xts },
        ],
    };

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void EachHeaderFormat_ShowsAllFourSections(int version)
    {
        BuiltImage image = (s_program with { FormatVersion = version }).Build().ToImage();
        ImageTree tree = Open(image);
        tree.AssertShows(image);
        Assert.Equal(["exefs", "logo", "nca.json", "romfs", "section3", "titles"], tree.Names());
        Assert.Equal($"NCA{version}", (string?)tree.Json("nca.json")["format"]);
    }

    [Theory]
    [InlineData(0, 0, KeyAreaKind.Application, "key_area_key_application_00")]
    [InlineData(1, 0, KeyAreaKind.Ocean, "key_area_key_ocean_00")]
    [InlineData(2, 0, KeyAreaKind.System, "key_area_key_system_01")]
    [InlineData(2, 3, KeyAreaKind.Application, "key_area_key_application_02")]
    [InlineData(5, 3, KeyAreaKind.Ocean, "key_area_key_ocean_04")]
    [InlineData(2, 0x0B, KeyAreaKind.Application, "key_area_key_application_0a")]
    [InlineData(2, 0x11, KeyAreaKind.System, "key_area_key_system_10")]
    [InlineData(2, 0xFF, KeyAreaKind.Application, "key_area_key_application_fe")]
    public void BothGenerationFieldsAndTheKeyIndex_PickTheOneKeyNeeded(byte oldField, byte newField, KeyAreaKind kind, string name)
    {
        NcaSpec spec = s_program with { OldKeyGeneration = oldField, KeyGeneration = newField, KeyArea = kind };
        BuiltImage image = spec.Build().ToImage();
        byte[] key = TestKeys.Default.KeyAreaKey(kind, Convert.ToInt32(name[^2..], 16));
        Save("prod.keys", $"header_key = {Convert.ToHexString(TestKeys.Default.HeaderKey)}\n{name} = {Convert.ToHexString(key)}");
        Open(image).AssertShows(image);
    }

    [Theory]
    [InlineData(NcaType.Program, "rprp", "romfs section1 section2 section3")]
    [InlineData(NcaType.Program, "-rp-", "romfs logo")]
    [InlineData(NcaType.Control, "r", "romfs")]
    [InlineData(NcaType.Manual, "prr", "section0 romfs section2")]
    [InlineData(NcaType.Data, "p-p", "section0 section2")]
    [InlineData(NcaType.PublicData, "---r", "romfs")]
    public void Sections_AreNamedByKindAndPlace(NcaType type, string formats, string folders)
    {
        SectionSpec? Section(char format, int index) =>
            format == '-' ? null : new SectionSpec(format == 'r' ? SectionFormat.RomFs : SectionFormat.Pfs0, Samples.One($"{index}"));
        ImageTree tree = Open(new NcaSpec { Type = type, Sections = [.. formats.Select(Section)] }.Build().Data);
        Assert.Equal(
            Enumerable.Range(0, formats.Length).Where(index => formats[index] != '-').Select(index => $"{index}"),
            folders.Split(' ').Select(folder => tree.Text($"{folder}/file")));
    }

    [Theory]
    [InlineData(2, TicketKind.None)]
    [InlineData(3, TicketKind.None)]
    [InlineData(3, TicketKind.Common)]
    public void PlaintextNca_OpensAgainWithoutAnyKey(int version, TicketKind ticket)
    {
        BuiltNca nca = (s_program with { FormatVersion = version, Ticket = ticket, Sections = [.. s_program.Sections.Take(3)] }).Build();
        byte[] plaintext = Open(Samples.Package(nca.Entries), View.Sections).Bytes($"{nca.Name}/plaintext.nca");
        File.Delete(KeysPath);
        Open(plaintext).AssertShows(nca.ToImage());
    }

    [Fact]
    public void NcaDecryptedInPlaceAndMarkedDnca_OpensWithoutAnyKey()
    {
        BuiltNca nca = s_program.Build();
        byte[] decrypted = Open(nca.ToImage(), View.Sections).Bytes("plaintext.nca");
        decrypted.Put(0x200, "DNCA");
        File.Delete(KeysPath);
        Open(decrypted).AssertShows(nca.ToImage());
    }

    [Fact]
    public void XtsSectorsCountedFromTheNcaOrFromTheSection_AreToldApart()
    {
        SectionSpec[] sections =
        [
            SectionSpec.Pfs0(Samples.Flat(1)) with { XtsCountsFromNca = true },
            SectionSpec.RomFs(Samples.Flat(2)) with { XtsCountsFromNca = true },
            SectionSpec.Pfs0(Samples.Flat(3)),
            SectionSpec.RomFs(Samples.Flat(4)) with { XtsCountsFromNca = true, Compression = new() },
        ];
        NcaSpec spec = new() { Sections = [.. sections.Select(section => section with { Cipher = SectionCipher.Xts })] };
        BuiltImage image = spec.Build().ToImage();
        Open(image).AssertShows(image);
    }

    [Fact]
    public void PlaintextsOfASparseBaseAndItsPatch_KeepTheSparseTableEncryptedAndOpenAgain()
    {
        TitleSpec game = Samples.Game();
        FileSet original = Samples.Flat().With("dropped", MadeUp.Bytes(80_000, 9));
        BuiltTitle title = (game with { Base = new(original) { Sparse = new() { HoleFiles = ["dropped"] } } }).Build();
        ImageTree flat = Open(Samples.Package(title.Entries), View.Sections);
        string Plaintext(BuiltNca nca) => Save(nca.Name, flat.Bytes($"{nca.Name}/plaintext.nca"));
        ImageOptions options = Options(Plaintext(title.Updates[0].Program)) with { With = [Plaintext(title.Base.Program)] };
        Open(options).AssertHolds("romfs", game.Updates[0].RomFs!);

        var sparse = flat.Library.Images[0].Open().Entries.Single(entry => entry.StoredName == title.Base.Program.Name).OpenNca().Section("romfs");
        int at = (int)(sparse.Header.SparsePhysicalOffset() + sparse.Header.SparseTable().Offset);
        byte[] bytes = File.ReadAllBytes(options.With[0]);
        Span<byte> table = bytes.AsSpan(at, (int)sparse.Header.SparseTable().Size);
        Assert.Equal(title.Base.Program.Data.ToArray().AsSpan(at, table.Length), table);

        // Other tools write the table decrypted too, and then no key is needed.
        sparse.Nca.CtrCipher().Transform(table, sparse.Header.CounterFor((uint)sparse.Header.SparseGeneration << 16), at);
        File.Delete(KeysPath);
        Open(options with { With = [Save("decrypted.nca", bytes)] }).AssertHolds("romfs", game.Updates[0].RomFs!);
    }

    [Fact]
    public void SectionHeaderThatFailsItsHash_CostsOnlyThatSection()
    {
        ImageTree tree = Open((s_program with { MutateHeader = header => header[0x2A0] ^= 1 }).Build().Data);
        Assert.Equal(["romfs"], Assert.Single(tree.Problems).Paths);
        Assert.Throws<DamagedDataException>(() => tree.Names("romfs"));
        Assert.Equal("code", tree.Text("exefs/file"));
    }
}

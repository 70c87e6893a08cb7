using XciMount.CardWriter;
using XciMount.Reports;

namespace XciMount.Tests.Verification;

public sealed class HashCheckTests : VerifierTestBase
{
    private static readonly BuiltTitle s_title = Game.Build();
    private static readonly BuiltImage s_card = (CardSpec.Of(s_title.Entries) with { KeyArea = true }).Build();
    private static readonly string s_program = s_card.PathOf(s_title.Base.Program);
    private static readonly string s_romFs = s_card.PathOf(s_title.Base.RomFs);
    private static readonly (CheckKind, string)[] s_wholeProgram = [(CheckKind.NcaName, s_program), (CheckKind.CnmtRecord, s_program)];

    [Fact]
    public void SoundCard_PassesEveryKindOfHash()
    {
        VerifyReport report = Verify(s_card);

        AssertDamaged(report);
        Assert.Empty(report.DamagedFiles);
        Assert.False(report.LacksKeys);
        Assert.Equal(
            [
                CheckKind.RootHash, CheckKind.InitialDataHash, CheckKind.EntryHash, CheckKind.NcaName, CheckKind.CnmtRecord,
                CheckKind.SectionHeaderHash, CheckKind.HashLevel, CheckKind.DataBlocks, CheckKind.FileTable,
            ],
            With(Outcome.Good, report).Select(check => check.Kind).Distinct().Order());
    }

    [Fact]
    public void Progress_EndsAtTheSizeOfTheImage()
    {
        Verify(s_card);

        Assert.Equal(s_card.Data.Length, Progress.TotalBytes);
        Assert.Equal(Progress.TotalBytes, Progress.DoneBytes);
    }

    [Fact]
    public void Cancelled_GivesNoReport() =>
        Assert.Throws<OperationCanceledException>(() => Verify(s_card.ToArray(), cancellation: new CancellationToken(canceled: true)));

    [Fact]
    public void WrongRootHash_IsNamed() => AssertDamaged(Verify(Flipped(s_card, s_card.HeaderOffset + 0x140)), (CheckKind.RootHash, ""));

    [Fact]
    public void DamagedInitialData_IsNamed() => AssertDamaged(Verify(Flipped(s_card, 0x20)), (CheckKind.InitialDataHash, ""));

    [Fact]
    public void DumpWithoutKeyArea_LeavesInitialDataUnchecked() => AssertUnchecked(Verify(CardOf(s_title)), CheckKind.InitialDataHash, "");

    [Fact]
    public void HeaderThatDiffersFromTheSecondHeadersHash_IsNamed()
    {
        BuiltImage card = (CardSpec.Of(s_title.Entries) with { SecondHeader = true }).Build();

        Assert.Contains((CheckKind.SecondHeaderHash, ""), With(Outcome.Good, Verify(card)));
        AssertDamaged(Verify(Flipped(card, 0x110)), (CheckKind.SecondHeaderHash, ""));
    }

    [Fact]
    public void WrongHashOfAPartition_IsNamed()
    {
        CardSpec card = new([new("secure", s_title.Entries)]) { MutateRootHeader = header => header[0x30] ^= 1 };

        AssertDamaged(Verify(card.Build()), (CheckKind.EntryHash, "secure"));
    }

    [Fact]
    public void WrongHashOfAnEntry_IsNamed()
    {
        CardSpec card = new([new("secure", s_title.Entries) { MutateHeader = header => header[0x30] ^= 1 }]);

        AssertDamaged(Verify(card.Build()), (CheckKind.EntryHash, s_program));
    }

    [Fact]
    public void DamagedPlainFile_IsNamedAndItsRestIsUnchecked()
    {
        ImageEntry note = new("note.txt", MadeUp.Bytes(0x1000));
        BuiltImage card = CardSpec.Of(note).Build();

        VerifyReport report = Verify(Flipped(card, card.OffsetOf(note)));

        AssertDamaged(report, (CheckKind.EntryHash, "secure/note.txt"));
        Assert.Equal(["secure/note.txt"], report.DamagedFiles);
        AssertUnchecked(report, CheckKind.EntryData, "secure/note.txt");
    }

    [Fact]
    public void ScrambledPartition_IsNamed()
    {
        VerifyReport report = Verify(Flipped(s_card, s_card.Partitions[0].Offset));

        AssertDamaged(report, (CheckKind.PartitionTable, "update"), (CheckKind.EntryHash, "update"));
        Assert.Equal(["update"], report.DamagedFiles);
    }

    [Fact]
    public void DamagedNcaHeader_IsNamed()
    {
        VerifyReport report = Verify(Flipped(s_card, s_card.OffsetOf(s_title.Base.Program) + 0x200));

        AssertDamaged(report, [.. s_wholeProgram, (CheckKind.NcaHeader, s_program)]);
        Assert.Equal([s_program], report.DamagedFiles);
    }

    [Fact]
    public void NcaUnderAnotherName_IsNamed()
    {
        string name = new string('a', 32) + ".nca";

        AssertDamaged(Verify(CardSpec.Of(s_title.Base.Program.Renamed(name)).Build()), (CheckKind.NcaName, $"secure/{name}"));
    }

    [Theory]
    [InlineData(31)]
    [InlineData(48)]
    public void CnmtRecordWithAnotherHashOrSize_IsNamed(int offsetInRecord)
    {
        void Spoil(byte[] cnmt) => cnmt[cnmt.AsSpan().IndexOf(s_title.Base.Program.Hash) + offsetInRecord] ^= 1;

        VerifyReport report = Verify(CardOf((Game with { AdjustCnmt = cnmt => cnmt with { Mutate = Spoil } }).Build()));

        AssertDamaged(report, (CheckKind.CnmtRecord, s_program));
    }

    [Fact]
    public void ListedNcaThatIsAbsent_FailsItsCheck()
    {
        VerifyReport report = Verify(CardSpec.Of(s_title.Base.Control, s_title.Base.Meta).Build());

        AssertDamaged(report, (CheckKind.CnmtRecord, s_card.PathOf(s_title.Base.Meta)));
        Assert.Contains(s_title.Base.Program.Name[..32], report.Checks.Single(check => check.Outcome == Outcome.Damaged).Detail);
    }

    [Fact]
    public void DamagedSectionHeader_IsNamedAndItsDataIsUnchecked()
    {
        VerifyReport report = Verify(Flipped(s_card, s_card.OffsetOfHeader(s_title.Base.RomFs) + 0x1F0));

        AssertDamaged(report, [.. s_wholeProgram, (CheckKind.SectionHeaderHash, s_romFs)]);
        Assert.Equal([s_program, s_romFs], report.DamagedFiles);
        AssertUnchecked(report, CheckKind.DataBlocks, s_romFs);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void DamagedHashLevel_IsNamed(int level)
    {
        VerifyReport report = Verify(Flipped(s_card, s_card.OffsetOfLevel(s_title.Base.RomFs, level)));

        Check first = report.Checks.First(check => check is { Kind: CheckKind.HashLevel, Outcome: Outcome.Damaged });
        Assert.Equal(s_romFs, first.Path);
        Assert.Contains(level == 0 ? "the top hash" : $"blocks of hash level {level + 1} failed", first.Detail);
        Assert.Equal([s_program, s_romFs], report.DamagedFiles);
        Assert.DoesNotContain((CheckKind.DataBlocks, s_romFs), With(Outcome.Good, report));
        Assert.False(report.LacksKeys);
    }

    [Theory]
    [InlineData(SectionHash.Ivfc, SectionCipher.Ctr, false)]
    [InlineData(SectionHash.Ivfc, SectionCipher.Xts, false)]
    [InlineData(SectionHash.Ivfc, SectionCipher.Ctr, true)]
    [InlineData(SectionHash.Sha3Ivfc, SectionCipher.CtrPlainHashes, false)]
    [InlineData(SectionHash.Sha256Table, SectionCipher.None, false)]
    [InlineData(SectionHash.Sha3Table, SectionCipher.Ctr, false)]
    public void DamagedDataBlock_NamesItsFileAlone(SectionHash hash, SectionCipher cipher, bool compressed)
    {
        SectionSpec section = SectionSpec.RomFs(Files) with
        {
            Hash = hash,
            Cipher = cipher,
            Compression = compressed ? new CompressionSpec { BlockSize = 0x4000 } : null,
        };
        BuiltNca nca = new NcaSpec { Type = NcaType.Data, Sections = [section] }.Build();
        BuiltImage card = CardSpec.Of(nca).Build();

        VerifyReport report = Verify(Flipped(card, card.OffsetOf(nca.RomFs, "data/middle.bin", 50_000)));

        AssertDamaged(report, (CheckKind.NcaName, card.PathOf(nca)), (CheckKind.DataBlocks, card.PathOf(nca.RomFs)));
        Assert.Equal([card.PathOf(nca), $"{card.PathOf(nca.RomFs)}/data/middle.bin"], report.DamagedFiles);
    }

    [Fact]
    public void DamagedBlockThatTwoFilesShare_NamesBoth()
    {
        VerifyReport report = Verify(Flipped(s_card, s_card.OffsetOf(s_title.Base.RomFs, "data/middle.bin")));

        Assert.Equal([s_program, $"{s_romFs}/data/middle.bin", $"{s_romFs}/first.bin"], report.DamagedFiles);
    }

    [Fact]
    public void DamagedExeFs_NamesItsFile()
    {
        BuiltTitle title = (Game with { Base = new(Files) { ExeFs = new() { { "main", MadeUp.Bytes(50_000) } } } }).Build();
        (BuiltImage card, BuiltSection exeFs) = (CardOf(title), title.Base.Program.Sections[0]);

        VerifyReport report = Verify(Flipped(card, card.OffsetOf(exeFs, "main", 25_000)));

        Assert.Equal([card.PathOf(title.Base.Program), $"{card.PathOf(exeFs)}/main"], report.DamagedFiles);
    }

    [Fact]
    public void MalformedFileTableUnderGoodHashes_IsNamed()
    {
        SectionSpec section = SectionSpec.Pfs0(new() { { "main", "code" } }) with { MutateFileSystem = table => table[0] ^= 1 };
        BuiltNca nca = new NcaSpec { Sections = [section] }.Build();

        AssertDamaged(Verify(CardSpec.Of(nca).Build()), (CheckKind.FileTable, $"secure/{nca.Name}/exefs"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0x5000)]
    [InlineData(400_000)]
    public void TruncatedCard_FailsItsChecks(int lostBytes)
    {
        BuiltImage card = CardSpec.Of(s_title.Base.Meta, s_title.Base.Control, s_title.Base.Program).Build();
        long end = card.OffsetOf(s_title.Base.Program) + s_title.Base.Program.Data.Length;

        VerifyReport report = Verify(card.ToArray()[..(int)(end - lostBytes)]);

        Assert.Contains(s_program, report.DamagedFiles);
        Assert.All(report.DamagedFiles, path => Assert.StartsWith(s_program, path));
        Assert.Contains("truncated", report.Checks.Single(check => check.Kind == CheckKind.EntryData).Detail);
        Assert.DoesNotContain((CheckKind.NcaName, s_program), With(Outcome.Good, report));
    }

    [Fact]
    public void TruncatedBareNca_FailsItsCheck() =>
        Assert.Contains((CheckKind.EntryData, ""), With(Outcome.Damaged, Verify(s_title.Base.Program.Data.ToArray()[..^1])));

    [Theory]
    [InlineData(null)]
    [InlineData(14)]
    public void Xcz_IsCheckedAsTheNcasThatItUnpacksTo(int? blockSizeLog2)
    {
        BuiltImage card = (CardSpec.Of(s_title.Entries) with { Compression = new NczSpec(blockSizeLog2) }).Build();

        VerifyReport sound = Verify(card);
        VerifyReport damaged = Verify(Flipped(card, card.OffsetOf(s_title.Base.Program) + 150_000));

        AssertDamaged(sound);
        Assert.Contains((CheckKind.CnmtRecord, s_program), With(Outcome.Good, sound));
        AssertUnchecked(sound, CheckKind.RootHash, "");
        Assert.Contains(s_program, damaged.DamagedFiles);
    }
}

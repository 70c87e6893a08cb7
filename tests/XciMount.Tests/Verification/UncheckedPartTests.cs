using XciMount.CardWriter;
using XciMount.Reports;

namespace XciMount.Tests.Verification;

/// <summary>What keys, bases and holes keep from being checked is neither good nor damaged.</summary>
public sealed class UncheckedPartTests : VerifierTestBase
{
    private const string SectionKey = "key_area_key_application_00";

    private static readonly TitleSpec s_updated = Game with { Updates = [new(Files.With("data/middle.bin", MadeUp.Bytes(100_000, 9)))] };
    private static readonly BuiltTitle s_title = s_updated.Build();
    private static readonly BuiltImage s_card = CardOf(s_title);
    private static readonly string s_baseRomFs = s_card.PathOf(s_title.Base.RomFs);
    private static readonly string s_patchedRomFs = s_card.PathOf(s_title.Updates[0].RomFs);

    [Theory]
    [InlineData(SectionKey)]
    [InlineData("titlekek_00")]
    public void MissingKey_IsNamedAndLeavesItsSectionsUnchecked(string key)
    {
        KeyFile = TestKeys.Default.KeyFile(KeyFileForm.DerivedOnly, omit: name => name == key);

        VerifyReport report = Verify(s_card);

        AssertOnlyKeysAreLacking(report);
        AssertUnchecked(report, CheckKind.DataBlocks, s_patchedRomFs);
        Assert.Contains(report.Checks, check => check.Detail?.Contains(key) == true);
    }

    [Theory]
    [InlineData(SectionKey)]
    [InlineData("titlekek_00")]
    public void WrongKeyOnIntactNcas_IsNoDamage(string key)
    {
        KeyFile = TestKeys.Default.KeyFile(KeyFileForm.DerivedOnly, omit: name => name == key) + $"{key} = {new string('1', 32)}\n";

        VerifyReport report = Verify(s_card);

        AssertOnlyKeysAreLacking(report);
        AssertUnchecked(report, CheckKind.DataBlocks, s_patchedRomFs);
        Assert.Contains(report.Checks, check => check.Detail?.Contains($"does not decrypt, so {key}") == true);
    }

    [Theory]
    [InlineData("")]
    [InlineData("header_key = 00112233445566778899aabbccddeeffffeeddccbbaa99887766554433221100")]
    public void WithoutTheHeaderKey_NcasAreStillCheckedAgainstTheirNames(string keyFile)
    {
        KeyFile = keyFile;
        string program = s_card.PathOf(s_title.Base.Program);

        VerifyReport sound = Verify(s_card);

        AssertOnlyKeysAreLacking(sound);
        AssertUnchecked(sound, CheckKind.NcaHeader, program);
        AssertDamaged(Verify(Flipped(s_card, s_card.OffsetOf(s_title.Base.RomFs, "first.bin"))), (CheckKind.NcaName, program));
    }

    [Fact]
    public void MissingTicket_LeavesItsSectionsUnchecked()
    {
        VerifyReport report = Verify(CardSpec.Of(s_title.Entries.Where(entry => entry.Nca is not null)).Build());

        AssertOnlyKeysAreLacking(report);
        AssertUnchecked(report, CheckKind.DataBlocks, s_patchedRomFs);
    }

    [Fact]
    public void Update_IsUncheckedUntilItsBaseIsOnHand()
    {
        BuiltImage update = new NspSpec(s_title.Updates[0].Entries).Build();
        string romFs = update.PathOf(s_title.Updates[0].RomFs);

        VerifyReport alone = Verify(update);
        VerifyReport paired = Verify(update.ToArray(), with: new NspSpec(s_title.Base.Entries).Build().ToArray());

        AssertDamaged(alone);
        AssertUnchecked(alone, CheckKind.DataBlocks, romFs);
        AssertDamaged(paired);
        Assert.Contains((CheckKind.DataBlocks, romFs), With(Outcome.Good, paired));
        Assert.Contains((CheckKind.NcaName, $"with/other.nsp/{s_title.Base.Program.Name}"), With(Outcome.Good, paired));
    }

    [Fact]
    public void DamageInTheBase_NamesThePatchedFileToo()
    {
        VerifyReport report = Verify(Flipped(s_card, s_card.OffsetOf(s_title.Base.RomFs, "first.bin", 50_000)));

        Assert.Contains($"{s_baseRomFs}/first.bin", report.DamagedFiles);
        Assert.Contains($"{s_patchedRomFs}/first.bin", report.DamagedFiles);
        Assert.DoesNotContain(s_card.PathOf(s_title.Updates[0].Program), report.DamagedFiles);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void SparseHoles_AreUncheckedAndNoDamage(bool isAllHole, bool compressed)
    {
        SparseSpec holes = new() { Empty = isAllHole, HoleFiles = ["data/middle.bin"] };
        CompressionSpec? compression = compressed ? new() { BlockSize = 0x4000 } : null;
        BuiltTitle title = (s_updated with { Base = new(Files) { Sparse = holes, Compression = compression } }).Build();
        BuiltImage card = CardOf(title);

        VerifyReport report = Verify(card);

        AssertDamaged(report);
        Assert.Empty(report.DamagedFiles);
        Assert.False(report.LacksKeys);
        Assert.Contains((CheckKind.DataBlocks, card.PathOf(title.Base.RomFs)), With(Outcome.Unchecked, report));
        Assert.Equal(!isAllHole, With(Outcome.Good, report).Contains((CheckKind.DataBlocks, card.PathOf(title.Base.RomFs))));
        Assert.Contains((CheckKind.DataBlocks, card.PathOf(title.Updates[0].RomFs)), With(Outcome.Good, report));
    }

    [Fact]
    public void DamageBesideASparseHole_IsStillFound()
    {
        BuiltTitle title = (Game with { Base = new(Files) { Sparse = new() { HoleFiles = ["data/middle.bin"] } } }).Build();
        BuiltImage card = CardOf(title);

        VerifyReport report = Verify(Flipped(card, card.OffsetOf(title.Base.RomFs, "first.bin", 50_000)));

        Assert.Equal([card.PathOf(title.Base.Program), $"{card.PathOf(title.Base.RomFs)}/first.bin"], report.DamagedFiles);
    }

    [Fact]
    public void SectionWithoutHashes_IsUnchecked()
    {
        BuiltNca nca = new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(Files) with { Hash = SectionHash.None }] }.Build();

        VerifyReport report = Verify(nca.ToImage());

        AssertDamaged(report);
        AssertUnchecked(report, CheckKind.DataBlocks, "romfs");
        AssertUnchecked(report, CheckKind.NcaName, "");
    }

    [Fact]
    public void AbsentDeltaFragments_AreNoDamage() =>
        AssertDamaged(Verify(CardOf((Game with { Updates = [new(Files) { DeltaFragments = 2 }] }).Build())));

    private static void AssertOnlyKeysAreLacking(VerifyReport report)
    {
        AssertDamaged(report);
        Assert.Empty(report.DamagedFiles);
        Assert.True(report.LacksKeys);
    }
}

using XciMount.CardWriter;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Tests.Support;
using XciMount.Verification;

namespace XciMount.Tests.Verification;

public sealed class VerdictTests : LibraryTest
{
    private static readonly TitleSpec s_signed = new() { Base = new(Samples.Flat()), Sign = true };
    private static readonly BuiltImage s_card = Samples.Card(Game.Base.Meta, Game.Base.Control, Game.Base.Program);

    [Fact]
    public void SoundDump_IsIntactAlsoWhenCompressed()
    {
        Assert.Equal(Verdict.Intact, Verify(s_card.Data).Verdict);
        Assert.Equal(Verdict.Intact, Verify(NszCardWriter.Write(s_card, NczSpec.Solid, keep: false)).Verdict);
    }

    [Fact]
    public void DumpThatIsCutOffOrLacksAnNca_IsIncompleteUnlessItIsDamagedToo()
    {
        long end = s_card.OffsetOf(Game.Base.RomFs, "mixed", 100_000);
        AssertVerdict(Verdict.Incomplete, "cut off", Verify(s_card.Data.Slice(0, end)));
        AssertVerdict(Verdict.Incomplete, "absent", Verify(Samples.Package(Game.Base.Meta, Game.Base.Program).Data));
        AssertVerdict(
            Verdict.Damaged, "dump the image again",
            Verify(s_card.Damaged(s_card.OffsetOf(Game.Base.Control.RomFs, "control.nacp"))[..(int)end]));
    }

    [Fact]
    public void MissingTicket_IsLocked() =>
        Assert.Equal(Verdict.Locked, Verify(Samples.Package(Game.Entries.Where(entry => entry.Nca is not null)).Data).Verdict);

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void FlippedDistributionByte_IsProvedAConversion(bool inProgram, bool inMeta)
    {
        bool IsRewritten(BuiltNca nca) => nca.Spec.Type == NcaType.Meta ? inMeta : inProgram;
        File.WriteAllText(KeysPath, TestKeys.Default.KeyFile(moduli: true));

        VerifyReport report = Verify(Rewritten(IsRewritten, header => header[0x204] ^= 1).Data);

        Assert.Equal((Verdict.Converted, 0), (report.Verdict, report.Damaged));
        Assert.Contains(report.Checks, check => check is { Kind: CheckKind.NcaSignature, Outcome: Outcome.Good });
    }

    [Fact]
    public void OtherRewriting_StaysDamagedAndSaysThatEveryFilePasses() =>
        AssertVerdict(Verdict.Damaged, "Every file passes its hashes", Verify(Rewritten(_ => true, header => header[0x21C] ^= 1).Data));

    [Fact]
    public void Conversion_ExcusesNoDamage()
    {
        byte[] bytes = Rewritten(_ => true, header => header[0x204] ^= 1).ToArray();
        bytes[150_000] ^= 1;
        AssertVerdict(Verdict.Damaged, "dump the image again", Verify(bytes));
    }

    [Fact]
    public void CardThatNszRestored_IsConvertedOnlyIfItsNcasProveOriginal()
    {
        static Blob Restored(BuiltImage card) => NszCardWriter.Write(card, compression: null, keep: true);

        Assert.Equal(Verdict.Converted, Verify(Restored(s_card)).Verdict);
        AssertVerdict(
            Verdict.Damaged, "Every file passes its hashes",
            Verify(Restored(Samples.Card(Game.Base.Program.Renamed("program.nca")))));
    }

    [Fact]
    public void NewerCardWithAKeyArea_IsIntact()
    {
        CardSpec card = CardSpec.Of(Game.Base.Entries) with { KeyArea = true, MutateHeader = header => header.AsSpan(0x160, 0x20).Clear() };
        Assert.Equal(Verdict.Intact, Verify(card.Build().Data).Verdict);
        Assert.Null(Open(card.Build()).Describe().InitialData.MatchesHash);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void IntactUpdateOverAnotherBuild_BlamesNeitherDump(bool isOfEqualSize)
    {
        FileSet files = isOfEqualSize ? Samples.Flat(2).With("file", "base") : Samples.One("other");
        BuiltTitle rebuilt = new TitleSpec { Base = new(files) }.Build();

        AssertVerdict(
            Verdict.Incomplete, "another build of its base",
            Verify(Samples.Package([.. rebuilt.Entries, .. Game.Updates[0].Entries]).Data));
    }

    [Fact]
    public void Library_GivesEachImageItsOwnVerdictBasesFirst()
    {
        Shelve("a update.nsp", Game.Updates[0]);
        Save("shelf/base.xci", s_card.Damaged(s_card.OffsetOf(Game.Base.RomFs, "mixed", 50_000)));
        Save("shelf/broken.nsp", "PFS0, and no more");
        Save("shelf/empty.xci", "");
        ShelveLoose("loose", Other(1).Base.Entries);
        Shelve("other update.nsp", Other(1).Updates[0]);
        using Verifier verifier = new(ShelfOptions);
        WorkProgress progress = new();
        List<string> reached = [];

        LibraryVerifyReport report = verifier.VerifyEach(progress, image => reached.Add($"{image.Path} {image.Verdict}"), default);

        Assert.Equal(
            [
                "broken.nsp Damaged", "empty.xci Incomplete", "base.xci Damaged", "loose Intact", "a update.nsp Incomplete",
                "other update.nsp Intact",
            ],
            reached);
        Assert.Equal((Verdict.Damaged, progress.TotalBytes), (report.Verdict, progress.DoneBytes));
        Assert.Contains("its base is not", report.Images[0].Advice);
    }

    [Fact]
    public void WholeUpdateOverABaseThatIsCutOff_BlamesTheBase()
    {
        Save("shelf/base.xci", s_card.Data.Slice(0, s_card.OffsetOf(Game.Base.RomFs, "mixed", 100_000)));
        Shelve("update.nsp", Game.Updates[0]);
        using Verifier verifier = new(ShelfOptions);

        Assert.Contains("its base is not", verifier.VerifyEach(new WorkProgress(), _ => { }, default).Images[1].Advice);
    }

    [Fact]
    public void UpdateThatComesWithDlcAndSortsBeforeItsDamagedBase_BlamesTheBase()
    {
        Shelve("a bundle.nsp", Samples.Package([.. Game.Updates[0].Entries, .. Game.Dlc[0].Entries]));
        Save("shelf/base.xci", s_card.Damaged(s_card.OffsetOf(Game.Base.RomFs, "mixed", 50_000)));
        using Verifier verifier = new(ShelfOptions);

        Assert.Contains("its base is not", verifier.VerifyEach(new WorkProgress(), _ => { }, default).Images[0].Advice);
    }

    [Fact]
    public void LooseUpdateOfAWithFolderThatLacksItsProgram_IsIncomplete()
    {
        ShelveLoose("update", Game.Updates[0].Entries.Except([Game.Updates[0].Program]));
        AssertVerdict(Verdict.Incomplete, "absent", Verifier.Verify(Options(s_card) with { With = [Shelf] }, new WorkProgress(), default));
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(false, "solid")]
    public void LargeNca_IsCheckedByTwoThreadsThatStillFindItsDamage(bool usesLz4, string? packing)
    {
        FileSet files = new() { { "first", MadeUp.Bytes(6 << 20, 1) }, { "last", MadeUp.Compressible(3 << 20, 2) } };
        BuiltTitle title = new TitleSpec { Base = new(files) { Compression = usesLz4 ? new() : null } }.Build();
        BuiltImage card = Samples.Card(title.Entries);
        Blob Packed(BuiltImage image) => packing is null ? image.Data : NszCardWriter.Write(image, NczSpec.Solid, keep: true);

        Assert.Equal(Verdict.Intact, Verify(Packed(card)).Verdict);
        VerifyReport damaged = Verify(card.Damaged(card.OffsetOf(title.Base.RomFs, "first", 5 << 20)));
        Assert.Equal([card.PathOf(title.Base.Program), $"{card.PathOf(title.Base.RomFs)}/first"], damaged.DamagedFiles);
    }

    private static void AssertVerdict(Verdict verdict, string advice, VerifyReport report)
    {
        Assert.Contains(advice, report.Advice);
        Assert.Equal(verdict, report.Verdict);
    }

    // As a converter leaves it: other headers under the old names, and the old CNMT.
    private static BuiltImage Rewritten(Func<BuiltNca, bool> isRewritten, Action<byte[]> rewrite)
    {
        // Signing again would give another signature.
        ImageEntry Rewrite(BuiltNca nca) => (nca.Spec with
        {
            MutateSignedHeader = header =>
            {
                nca.PlainHeader.CopyTo(header, 0);
                rewrite(header);
            },
        }).Build().Renamed(nca.Name);

        return Samples.Package(s_signed.Build().Entries.Select(entry => isRewritten(entry.Nca) ? Rewrite(entry.Nca) : entry));
    }

    private VerifyReport Verify(Blob image) => Verifier.Verify(Options(image), new WorkProgress(), CancellationToken.None);
}

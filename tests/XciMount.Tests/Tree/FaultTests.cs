using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Mounting;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

/// <summary>Each fault is told at start-up or on access, and costs no more than its own part.</summary>
public sealed class FaultTests : ImageTest
{
    private static readonly BuiltNca s_sound = Samples.DataNca(SectionSpec.RomFs(Samples.One("sound"))).Build();
    private static readonly BuiltNca s_newer = Newer(1);
    private static readonly BuiltImage s_card = new CardSpec([new("normal", [s_sound]), new("secure", [s_newer])]).Build();
    private static readonly string s_romFs = s_card.PathOf(s_newer.RomFs);

    [Fact]
    public void WrongHeaderKey_IsAnErrorUnlessKeysAreOptional()
    {
        Save("prod.keys", new TestKeys(1).KeyFile());
        Assert.StartsWith("header_key opens no NCA", Assert.Throws<KeyException>(() => Open(s_card)).Message);
        Assert.StartsWith(
            "header_key opens no NCA", Assert.Throws<KeyException>(() => Open(Options(Save("bare.nca", s_sound.Data)))).Message);
        Assert.Equal(FaultKind.Key, Assert.Single(Open(Options(s_card) with { KeysAreOptional = true }).Problems).Kind);
    }

    [Fact]
    public void MissingKey_IsNamedAndItsSectionExistsButCannotBeListed()
    {
        UseKeysWithout("master_key_12", "key_area_key_application_12");
        ImageTree tree = Open(s_card);
        AssertWarns(tree, FaultKind.Key, "key_area_key_application_12 is not in", s_romFs);
        Assert.Equal(NodeKind.Folder, tree.At(s_romFs).Kind);
        Assert.Throws<KeyException>(() => tree.Names(s_romFs));
        Assert.Throws<KeyException>(() => tree.Resolve($"{s_romFs}/small"));
        Assert.Equal("key", (string?)tree.Json($"{s_romFs}/../nca.json")["sections"]![0]!["problem"]!["kind"]);
    }

    [Theory]
    [InlineData("section0.bin")]
    [InlineData("romfs.bin")]
    [InlineData("plaintext.nca")]
    public void MissingKey_FailsTheReadsOfAFlatFile(string name)
    {
        UseKeysWithout("master_key_12", "key_area_key_application_12");
        ImageTree tree = Open(s_card, View.Sections);
        Assert.Contains(name, tree.Names(s_card.PathOf(s_newer)));
        Assert.Throws<KeyException>(() => tree.Bytes($"{s_card.PathOf(s_newer)}/{name}"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TopHashThatFails_NamesTheKeyUsed(bool keyIsWrong)
    {
        Save("prod.keys", TestKeys.Default.KeyFile() + (keyIsWrong ? $"key_area_key_application_12 = {new string('5', 32)}" : ""));
        ImageTree tree = Open(keyIsWrong ? s_card.ToArray() : s_card.Damaged(s_card.OffsetOfLevel(s_newer.RomFs, 0)));
        AssertWarns(tree, FaultKind.Damaged, "key_area_key_application_12 is wrong or the data is damaged", s_romFs);
        Assert.Throws<DamagedDataException>(() => tree.Names(s_romFs));
    }

    [Fact]
    public void TopHashThatFailsInTheSystemUpdate_IsFoundOnAccess()
    {
        BuiltImage card = new CardSpec([new("update", [s_newer])]).Build();
        ImageTree tree = Open(card.Damaged(card.OffsetOfLevel(s_newer.RomFs, 0)));
        Assert.Empty(tree.Problems);
        Assert.Throws<DamagedDataException>(() => tree.Names(card.PathOf(s_newer.RomFs)));
    }

    [Theory]
    [InlineData("root")]
    [InlineData("partition")]
    [InlineData("entry")]
    public void WrongContainerHash_IsAWarningAndAllIsServed(string owner)
    {
        Action<byte[]>? Spoil(string which, int offset) => owner == which ? header => header[offset] ^= 1 : null;
        ImageTree tree = Open(new CardSpec([new("normal", [s_sound]), new("secure", [s_newer]) { MutateHeader = Spoil("entry", 0x30) }])
        {
            MutateHeader = Spoil("root", 0x140),
            MutateRootHeader = Spoil("partition", 0x70),
        }.Build());
        string[] paths = owner switch { "root" => [], "partition" => ["secure"], _ => [s_card.PathOf(s_newer)] };
        AssertWarns(tree, FaultKind.Damaged, "container hash is wrong", paths);
        tree.AssertHolds(s_romFs, Samples.Flat());
    }

    [Fact]
    public void ScrambledPartition_FailsAlone()
    {
        byte[] bytes = s_card.ToArray();
        MadeUp.Bytes(0x200).CopyTo(bytes, s_card.Partitions[1].Offset);
        ImageTree tree = Open(bytes);
        AssertWarns(tree, FaultKind.Damaged, "does not start with HFS0", "secure");
        Assert.Throws<DamagedDataException>(() => tree.Names("secure"));
        Assert.Null(tree.Describe().Partitions[1].Files);
    }

    [Fact]
    public void ScrambledNcaHeader_FailsAlone()
    {
        ImageTree tree = Open(s_card.Damaged(s_card.OffsetOf(s_newer) + 0x200));
        AssertWarns(tree, FaultKind.Damaged, "the NCA header cannot be decrypted", s_card.PathOf(s_newer));
        Assert.Throws<DamagedDataException>(() => tree.Names(s_card.PathOf(s_newer)));
    }

    [Fact]
    public void TruncatedDump_ServesWhatIsThere()
    {
        BuiltNca nca = Samples.DataNca(SectionSpec.Pfs0(Samples.Flat())).Build();
        BuiltImage card = new CardSpec([new("normal", [s_sound]), new("secure", [nca])]).Build();
        long length = card.OffsetOf(nca.Sections[0]!, "mixed", 100_000);
        ImageTree tree = Open(card.Data.Slice(0, length));
        string folder = card.PathOf(nca.Sections[0]!);

        AssertWarns(tree, FaultKind.Damaged, $"is truncated: it ends after {length:N0} bytes", card.PathOf(nca));
        Assert.Equal(Samples.Flat()["small"], tree.Bytes($"{folder}/small"));
        Assert.Contains("is truncated", Assert.Throws<DamagedDataException>(() => tree.Bytes($"{folder}/mixed")).Cause);
    }

    [Fact]
    public void LoopingTable_FailsOnlyThatListing()
    {
        // The first file is made its own sibling.
        static void Loop(byte[] romFs) => romFs.AsSpan((int)BitConverter.ToInt64(romFs, 0x38) + 4, 4).Clear();
        FileSet files = new() { { "looping/file", "a" }, { "sound/file", "b" } };
        ImageTree tree = Open(Samples.DataNca(SectionSpec.RomFs(files) with { MutateFileSystem = Loop }).Build().Data);
        Assert.Empty(tree.Problems);
        Assert.Contains("loop", Assert.Throws<DamagedDataException>(() => tree.Names("romfs/looping")).Cause);
        tree.AssertHolds("romfs/sound", Samples.One("b"));
    }

    [Fact]
    public void LikeWarnings_AreMergedAndUnlikeOnesAreNot()
    {
        UseKeysWithout("master_key_1", "key_area_key_application_1");
        BuiltNca[] like = [.. Enumerable.Range(1, 3).Select(seed => Newer(seed)).OrderBy(nca => nca.Name, StringComparer.Ordinal)];
        IReadOnlyList<Problem> problems = Open(Samples.Card([like[2], Newer(1, generation: 0x14), like[0], like[1]])).Problems;
        Assert.Equal([3, 1], problems.Select(problem => problem.Paths.Count));
        Assert.StartsWith($"secure/{like[0].Name}/romfs and 2 more: key_area_key_application_12 is not in", problems[0].ToString());
    }

    [Fact]
    public void FailedRead_IsLoggedOnceWithItsPath()
    {
        ImageTree tree = Open(s_card.Damaged(s_card.OffsetOf(s_newer.RomFs, "mixed", 100_000)));
        List<string> lines = [];
        FaultLog log = new(tree, lines.Add);
        Node file = tree.At($"{s_romFs}/mixed");
        for (int turn = 0; turn < 3; turn++)
        {
            log.Report(file.Id, Assert.Throws<DamagedDataException>(() => tree.Bytes(file)));
        }

        Assert.Matches($"^{s_romFs}/mixed: a data block fails its hash.*--no-verify", Assert.Single(lines));
    }

    [Fact]
    public void SectionThatCannotBeOpened_IsLoggedWithItsPath()
    {
        UseKeysWithout("master_key_12", "key_area_key_application_12");
        ImageTree tree = Open(s_card);
        List<string> lines = [];
        new FaultLog(tree, lines.Add).Report(tree.At(s_romFs).Id, Assert.Throws<KeyException>(() => tree.Names(s_romFs)));
        Assert.StartsWith($"{s_romFs}: key_area_key_application_12", Assert.Single(lines));
    }

    private static BuiltNca Newer(int seed, byte generation = 0x13) =>
        (Samples.DataNca(SectionSpec.RomFs(Samples.Flat())) with { KeyGeneration = generation, Seed = seed }).Build();

    private static void AssertWarns(ImageTree tree, FaultKind kind, string cause, params string[] paths)
    {
        Problem problem = Assert.Single(tree.Problems);
        Assert.Equal(kind, problem.Kind);
        Assert.Contains(cause, problem.Cause);
        Assert.Equal(paths, problem.Paths);
        Assert.Equal("sound", tree.Text($"normal/{s_sound.Name}/romfs/file"));
    }
}

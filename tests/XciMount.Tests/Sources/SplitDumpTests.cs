using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Sources;
using XciMount.Storage;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Sources;

public sealed class SplitDumpTests : ImageTest
{
    private static readonly BuiltNca s_nca = Samples.DataNca(SectionSpec.RomFs(Samples.Flat())).Build();
    private static readonly BuiltImage s_card = Samples.Card(s_nca);

    /// <summary>The pattern of the parts' names, the first number, and what the user opens.</summary>
    public static TheoryData<string, int, string> Namings => new()
    {
        { "game.xc{0}", 0, "game.xc0" },
        { "GAME.XC{0}", 0, "GAME.XC0" },
        { "game.ns{0}", 0, "game.ns0" },
        { "game v1.2.xci.{0:00}", 0, "game v1.2.xci.00" },
        { "game.xci.{0:000}", 1, "game.xci.001" },
        { "game.xci.{0:000}", 0, "game.xci.000" },
        { "game.xci/{0:00}", 0, "game.xci" },
        { "game.xci/{0:00}", 0, "game.xci/" },
        { "game.xci/{0:00}", 0, "game.xci/00" },
        { "parts/game.xc{0}", 0, "parts" },
    };

    [Theory]
    [MemberData(nameof(Namings))]
    public void TwelveParts_ShowTheWholeCard(string pattern, int first, string opened)
    {
        Split(pattern, first, 12);
        Open(Options(PathFor(opened))).AssertShows(s_card);
    }

    [Theory]
    [MemberData(nameof(Namings))]
    public void GapInTheSet_NamesTheMissingPart(string pattern, int first, string opened)
    {
        string missing = Split(pattern, first, 4)[2];
        File.Delete(missing);
        Assert.Contains($"part {Path.GetFileName(missing)} of the split dump is missing", Refusal(opened));
    }

    [Theory]
    [MemberData(nameof(Namings))]
    public void MissingLastPart_IsNamedInAWarning(string pattern, int first, string opened)
    {
        string missing = Split(pattern, first, 4)[3];
        File.Delete(missing);
        Problem problem = Assert.Single(Open(Options(PathFor(opened))).Problems);
        Assert.Contains("is truncated", problem.Cause);
        Assert.Contains($"next part, {Path.GetFileName(missing)},", problem.Remedy);
    }

    [Theory]
    [InlineData("game.xc{0}", 0)]
    [InlineData("game.xci.{0:00}", 0)]
    [InlineData("game.xci.{0:000}", 1)]
    [InlineData("game.xci/{0:00}", 0)]
    public void LaterPart_IsRefusedWithTheNameOfTheFirst(string pattern, int first)
    {
        IReadOnlyList<string> parts = Split(pattern, first, 3);
        Assert.All(parts.Skip(1), part => Assert.Contains(
            $"is a later part of a split dump. Open the first part, {Path.GetFileName(parts[0])}.",
            Refusal(Path.GetRelativePath(Folder, part))));
    }

    [Fact]
    public void FolderWithoutItsFirstPart_NamesIt()
    {
        File.Delete(Split("game/{0:00}", 0, 3)[0]);
        Assert.Contains("part 00 of the split dump is missing", Refusal("game"));
    }

    [Fact]
    public void MoreThanAHundredParts_AreJoinedByNumber()
    {
        Split("game.xci.{0:00}", 0, 130);
        Open(Options(PathFor("game.xci.00"))).AssertShows(s_card);
    }

    [Fact]
    public void PartsOfUnequalSizeAndEmptyOnes_MatchThePlainBytes()
    {
        byte[] plain = MadeUp.Bytes(90_000);
        int[] cuts = [0, 1, 4097, 4097, 65_536, 90_000, 90_000];
        for (int part = 0; part + 1 < cuts.Length; part++)
        {
            Save($"game.xc{part}", plain[cuts[part]..cuts[part + 1]]);
        }

        using SourcePool pool = new();
        ImageFile file = ImageFile.Open(SplitSet.Find(PathFor("game.xc0")), "game.xc0", pool);
        RandomReads.AssertMatch(plain, file);
    }

    [Fact]
    public void OtherFilesBesideTheParts_AreLeftOut()
    {
        Split("game.xc{0}", 0, 2);
        Array.ForEach(["other.xc2", "._game.xc2", "game.ns2", "game.txt"], name => Save(name, "Not a part."));
        ImageTree tree = Open(Options(PathFor("game.xc0")));
        Assert.Equal(s_card.Data.Length, tree.StoredSize);
    }

    [Fact]
    public void FolderWithTwoSets_IsALibraryOfBoth()
    {
        Split("both/one.xc{0}", 0, 2);
        Split("both/two.xc{0}", 0, 2);
        ImageTree tree = Open(Options(PathFor("both")));
        Assert.True(tree.IsLibrary);
        Assert.Equal(2 * s_card.Data.Length, tree.StoredSize);
    }

    [Fact]
    public void SplitCompressedPackage_Opens()
    {
        BuiltImage package = new NspSpec([s_nca]) { Compression = NczSpec.Solid }.Build();
        Open(Options(package.Data.SaveParts(30_001, part => PathFor($"game.ns{part}"))[0])).AssertShows(package);
    }

    private IReadOnlyList<string> Split(string pattern, int first, int count) =>
        s_card.Data.SaveParts((s_card.Data.Length / count) + 1, part => PathFor(string.Format(pattern, first + part)));

    private string Refusal(string name) => Assert.Throws<NotAnImageException>(() => Open(Options(PathFor(name)))).Message;
}

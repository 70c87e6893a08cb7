using XciMount.CardWriter;
using XciMount.Extraction;
using XciMount.Faults;
using XciMount.Libraries;

namespace XciMount.Tests.Extraction;

public sealed class SparseExtractionTests : ExtractorTestBase
{
    private const string Game = "Test Title [0100AAAABBBB0000]";

    private static readonly FileSet s_old = new() { { "movie.bin", MadeUp.Bytes(90_000, 1) } };
    private static readonly FileSet s_new = new() { { "news.txt", "The movie is gone." } };

    [Theory]
    [InlineData("")]
    [InlineData("*/base/romfs */romfs")]
    [InlineData("**/*.bin */romfs")]
    public void FileThatTheCardLeavesOut_IsAWarning(string patterns)
    {
        UseCard(new SparseSpec { HoleFiles = ["movie.bin"] });

        ExtractResult result = Extract(patterns.Split(' '));

        Assert.Empty(result.Unreadable.Concat(result.Unwritten));
        Assert.Equal([$"{Game}/base/romfs/movie.bin"], PathsOf(result.Warnings));
        Assert.Empty(FilesIn($"out/{Game}/base/romfs"));
        AssertHolds(s_new, $"out/{Game}/romfs");
    }

    [Theory]
    [InlineData("")]
    [InlineData("**/*.txt")]
    public void BaseThatIsAllHole_IsAWarning(string pattern)
    {
        UseCard(new SparseSpec { Empty = true });

        ExtractResult result = Extract([pattern]);

        Assert.Empty(result.Unreadable);
        Assert.Equal([$"{Game}/base/romfs"], PathsOf(result.Warnings));
    }

    [Theory]
    [InlineData(false, "*/base/romfs/movie.bin")]
    [InlineData(true, "*/base/romfs/movie.bin")]
    [InlineData(true, "*/base/romfs")]
    public void WhatIsAskedForByName_StillFails(bool isAllHole, string pattern)
    {
        UseCard(new SparseSpec { HoleFiles = ["movie.bin"], Empty = isAllHole });
        Assert.Equal(FaultKind.SparseHole, Assert.Single(Extract([pattern]).Unreadable).Kind);
    }

    [Fact]
    public void HoleThatTheUpdateNeeds_StillFails()
    {
        TitleSpec whole = new() { Base = new(s_old), Updates = [new(s_old.With("news.txt", "The movie stays."))] };
        TitleSpec sparse = new() { Base = new(s_old) { Sparse = new() { HoleFiles = ["movie.bin"] } } };
        CardSpec.Of([.. sparse.Build().Entries, .. whole.Build().Updates[0].Entries]).Build().Save(Options.Path);
        Options = Options with { View = View.Titles };

        Assert.Equal([$"{Game}/romfs/movie.bin"], PathsOf(Extract([]).Unreadable));
    }

    private void UseCard(SparseSpec sparse)
    {
        TitleSpec title = new() { Base = new(s_old) { Sparse = sparse }, Updates = [new(s_new)] };
        CardSpec.Of(title.Build().Entries).Build().Save(Options.Path);
        Options = Options with { View = View.Titles };
    }
}

using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

/// <summary>What opening, looking up and reading cost, in bytes read and bytes allocated.</summary>
public sealed class LazinessTests : ImageTest
{
    private const string RomFs = $"{Samples.TitleFolder}/romfs";
    private const int Files = 20_000;

    private static readonly Lazy<BuiltTitle> s_large = new(() =>
    {
        FileSet files = new() { { "large", MadeUp.Bytes(6 << 20) } };
        Enumerable.Range(0, Files).ToList().ForEach(number => files.Add($"many/file number {number}", $"{number}"));
        return new TitleSpec { Base = new(files) }.Build();
    });

    [Theory]
    [InlineData(View.Card, "XCI")]
    [InlineData(View.Titles, "XCI")]
    [InlineData(View.Sections, "XCI")]
    [InlineData(View.Raw, "XCI")]
    [InlineData(View.Card, "block")]
    [InlineData(View.Card, "solid")]
    [InlineData(View.Sections, "solid")]
    public void OpeningAndListingTheFoldersAboveSections_ReadsHeadersOnly(View view, string form)
    {
        NczSpec? compression = form switch { "block" => NczSpec.Block, "solid" => NczSpec.Solid, _ => null };
        ImageOptions options =
            Options((CardSpec.Of(s_large.Value.Entries) with { Compression = compression }).Build()) with { View = view };
        string folder =
            view switch { View.Titles => Samples.TitleFolder, View.Raw => "secure", _ => $"secure/{s_large.Value.Base.Program.Name}" };

        // The file table alone is over 1 MB.
        Assert.InRange(Meters.BytesRead(() => Assert.NotEmpty(Open(options).Names(folder))), 0x1000, 300_000);
    }

    [Fact]
    public void LookupInALargeFolder_UsesTheHashTableAndListsNothing()
    {
        ImageOptions options = Options(Samples.Card(s_large.Value.Entries)) with { View = View.Titles };
        Stack<ImageTree> fresh = new(Enumerable.Range(0, 4).Select(_ => Open(options)));
        long lookup = Meters.BytesRead(() => Assert.Equal("12345", fresh.Pop().Text($"{RomFs}/many/file number 12345")));
        long listing = Meters.BytesRead(() => Assert.Equal(Files, fresh.Pop().Names($"{RomFs}/many").Length));
        Assert.InRange(lookup, 1, listing / 4);
    }

    [Fact]
    public void LongSequentialRead_LeavesFileTablesAndUpperHashLevelsCached()
    {
        BuiltTitle title = s_large.Value;

        // An image is known by its first reads. With these, all are of headers, and the wiping below leaves it the same image.
        NcaSpec filler = Samples.DataNca(SectionSpec.RomFs([]));
        BuiltImage card = Samples.Card([.. Enumerable.Range(0, 8).Select(seed => (filler with { Seed = seed }).Build()), .. title.Entries]);
        ImageOptions options = Options(card) with { View = View.Titles, CacheSize = 1 << 20 };
        ImageTree tree = Open(options);
        Node small = tree.At($"{RomFs}/many/file number 777");
        Node large = tree.At($"{RomFs}/large");
        tree.Bytes(small);
        ReadThrough(tree, large, new byte[5000]);

        // Whatever has left the cache can no longer be loaded.
        BuiltSection section = title.Base.RomFs;
        using (FileStream file = new(options.Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            long tables = card.OffsetOf(section, $"many/file number {Files - 1}") + 0x4000;
            foreach ((long start, long end) in ((long, long)[])[
                (card.OffsetOfLevel(section, 0), card.OffsetOfLevel(section, ^2)),
                (tables, card.OffsetOf(section) + section.Stored.Length)])
            {
                file.Position = start;
                file.Write(new byte[end - start]);
            }
        }

        Assert.Equal("777", tree.Text($"{RomFs}/many/file number 777"));
        ReadThrough(tree, large, new byte[5000]);
    }

    [Theory]
    [InlineData(false, 0x20000)]
    [InlineData(false, 5000)]
    [InlineData(true, 0x20000)]
    [InlineData(true, 5000)]
    public void ReadInTheSteadyState_AllocatesNothing(bool allLayers, int readSize)
    {
        FileSet files = new() { { "large", MadeUp.Compressible(2 << 20) }, { "dropped", MadeUp.Bytes(50_000) } };
        CompressionSpec? lz4 = allLayers ? new() { BlockSize = 0x4000 } : null;
        BuiltTitle title = new TitleSpec
        {
            Base = new(files) { Compression = lz4, Sparse = allLayers ? new() { HoleFiles = ["dropped"] } : null },
            Updates = allLayers ? [new(files.Without("dropped")) { Compression = lz4 }] : [],
        }.Build();
        ImageTree tree = Open(Options(Samples.Card(title.Entries)) with { View = View.Titles, CacheSize = 512 << 10 });
        byte[] buffer = new byte[readSize];

        // Short of the end: a section's last block has a size of its own, for which no evicted buffer fits.
        Node file = tree.At($"{RomFs}/large") with { Size = 3 << 19 };

        // The best of a few passes, as the first fills the cache and a collection may empty the shared buffer pool.
        Assert.Equal(0, Enumerable.Range(0, 4).Min(_ => Meters.BytesAllocated(() => ReadThrough(tree, file, buffer))));
    }

    private static void ReadThrough(ImageTree tree, Node file, byte[] buffer)
    {
        for (long offset = 0; offset < file.Size; offset += buffer.Length)
        {
            tree.Read(file.Id, offset, buffer);
        }
    }
}

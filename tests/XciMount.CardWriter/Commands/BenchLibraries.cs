using System.Collections.Concurrent;

namespace XciMount.CardWriter;

/// <summary>The folders of many small images that the benchmarks mount.</summary>
internal static class BenchLibraries
{
    private const int TitlesInFolder = 100;
    private const ulong TitleIdStep = 0x1_0000;

    // With blocks of the usual size, each hash level of each NCA would take 16 KiB.
    private const int TinyBlock = 0x200;

    private static readonly Dictionary<string, (int Count, Func<int, TitleSpec> Title)> Libraries = new()
    {
        ["library"] = (500, WithExtras),
        ["library-tenth"] = (1_000, Tiny),
        ["library-large"] = (10_000, Tiny),
    };

    public static IReadOnlyCollection<string> Names => Libraries.Keys;

    /// <summary>Writes a package for each release, and a manifest with the folder name of each title. Returns the folder.</summary>
    public static string Write(string folder, string name)
    {
        string library = Path.Combine(folder, name);
        string manifest = library + ".manifest";
        File.Delete(manifest);
        ConcurrentBag<string> titles = [];
        Parallel.For(0, Libraries[name].Count, number =>
        {
            BuiltTitle title = Libraries[name].Title(number).Build();
            string shelf = Directory.CreateDirectory(Path.Combine(library, $"shelf{number / TitlesInFolder:D3}")).FullName;
            foreach (BuiltRelease release in title.Updates.Concat(title.Dlc).Prepend(title.Base))
            {
                new NspSpec(release.Entries).Build().Save(Path.Combine(shelf, $"{release.Cnmt.TitleId:X16}.nsp"));
            }

            titles.Add(title.FolderName);
        });
        File.WriteAllLines(manifest, titles.Order(StringComparer.Ordinal));
        return library;
    }

    // Every second title has an update and every third a DLC, so 500 titles make 917 images.
    private static TitleSpec WithExtras(int number)
    {
        FileSet files = new() { { "data.bin", MadeUp.Bytes(512 << 10, number) } };
        return Numbered(number) with
        {
            Base = new ReleaseSpec(files),
            Updates = number % 2 == 0 ? [new ReleaseSpec(files.With("news.txt", $"Update of game {number}.\n"))] : [],
            Dlc = number % 3 == 0 ? [new DlcSpec(new FileSet { { "extra.bin", MadeUp.Bytes(64 << 10, -number) } })] : [],
        };
    }

    private static TitleSpec Tiny(int number) => Numbered(number) with
    {
        AdjustNca = nca => nca with
        {
            Sections = [.. nca.Sections.Select(section => section is null ? null : section with { BlockSize = TinyBlock })],
        },
    };

    private static TitleSpec Numbered(int number) =>
        new() { Id = NcaSpec.DefaultTitleId + ((ulong)number * TitleIdStep), Name = $"Game {number:D5}" };
}

using System.Security.Cryptography;

namespace XciMount.CardWriter;

/// <summary>The cards that the benchmarks read.</summary>
internal static class BenchCards
{
    private const int MiB = 1 << 20;

    private static readonly Dictionary<string, Func<TitleSpec>> Titles = new()
    {
        ["stream"] = () => Plain(LargeFiles(128 * MiB, MadeUp.Bytes)),
        ["stream-tenth"] = () => Plain(LargeFiles(128 * MiB / 10, MadeUp.Bytes)),
        ["small"] = () => Plain(SmallFiles(1_000, 8192)),
        ["million"] = () => Plain(SmallFiles(10_000, 256)),
        ["lz4"] = () => new TitleSpec { Base = new ReleaseSpec(CompressibleFiles()) { Compression = new CompressionSpec() } },
        ["patched"] = Patched,
        ["patched-small"] = PatchedSmall,
        ["game"] = () => Plain(GameFiles()),
        ["block"] = () => Plain(CompressibleFiles()),
        ["solid"] = () => Plain(CompressibleFiles()),
    };

    public static IReadOnlyCollection<string> Names => Titles.Keys;

    /// <summary>Writes the card, and the manifest of its newest RomFS. Returns the card's path.</summary>
    public static string Write(string folder, string name)
    {
        BuiltTitle title = (Titles[name]() with { Name = $"Bench {name}" }).Build();
        NczSpec? compression = name switch
        {
            "block" => new NczSpec(BlockSizeLog2: 20),
            "solid" => NczSpec.Solid,
            _ => null,
        };
        string path = Path.Combine(folder, name + (compression is null ? ".xci" : ".xcz"));

        // The manifest comes last, so that its presence shows that the card is whole.
        string manifest = Path.ChangeExtension(path, "manifest");
        File.Delete(manifest);
        PartitionSpec update = new("update", name == "game" ? SystemUpdate() : []);
        new CardSpec([update, new("normal", []), new("secure", title.Entries)]) { Compression = compression }.Build().Save(path);
        using var lines = new StreamWriter(manifest + ".part");
        foreach ((string file, byte[] content) in title.Updates.Prepend(title.Base).Last().RomFs.Spec.Files)
        {
            lines.Write($"{Convert.ToHexStringLower(SHA256.HashData(content))}\t{content.Length}\t{file}\n");
        }

        lines.Close();
        File.Move(manifest + ".part", manifest);
        return path;
    }

    private static TitleSpec Plain(FileSet files) => new() { Base = new ReleaseSpec(files) };

    private static FileSet CompressibleFiles() => LargeFiles(32 * MiB, MadeUp.Compressible);

    private static FileSet LargeFiles(int size, Func<int, long, byte[]> content)
    {
        FileSet files = [];
        for (int i = 0; i < 16; i++)
        {
            files.Add($"file{i:D2}.bin", content(size, i));
        }

        return files;
    }

    private static FileSet SmallFiles(int folderCount, int largestSize)
    {
        FileSet files = [];
        var random = new Random(1);
        for (int i = 0; i < folderCount * 100; i++)
        {
            files.Add($"dir{i / 100:D5}/file{i:D7}.bin", MadeUp.Bytes(random.Next(largestSize + 1), i));
        }

        return files;
    }

    // 4,000 files of 1 KiB to 1 MiB. Folders are stored level by level, and each tenth file sorts before its neighbours,
    // so the order of names is near that of offsets, but not the same.
    private static FileSet GameFiles()
    {
        const int FilesInArea = 500;
        const int FilesInFolder = 120;
        FileSet files = [];
        var random = new Random(3);
        for (int i = 0; i < 4_000; i++)
        {
            int part = i % FilesInArea / FilesInFolder;
            string folder = $"area{i / FilesInArea}" + (part < FilesInArea / FilesInFolder ? $"/part{part}" : "");
            int size = (int)(1024 * Math.Pow(1024, random.NextDouble()));
            files.Add($"{folder}/{(i % 10 == 0 ? "Sound" : "model")}{i:D4}.bin", MadeUp.Bytes(size, i));
        }

        return files;
    }

    // 230 NCAs: each system title has its data and a CNMT.
    private static List<ImageEntry> SystemUpdate() => [.. Enumerable.Range(0, 115).SelectMany(number =>
    {
        ulong id = 0x0100_0000_0000_0800 + (ulong)number;
        FileSet files = new() { { "system.bin", MadeUp.Bytes(128 << 10, number) } };
        BuiltNca data = new NcaSpec { Type = NcaType.Data, TitleId = id, Sections = [SectionSpec.RomFs(files)] }.Build();
        return new[] { data, new CnmtSpec(CnmtKind.SystemData, id, [new CnmtContent(data, CnmtRole.Data)]).ToNca().Build() };
    })];

    // The update rewrites each hundredth of the 100,000 files.
    private static TitleSpec PatchedSmall()
    {
        FileSet original = SmallFiles(1_000, 8192);
        FileSet updated = [];
        foreach ((int index, (string path, byte[] content)) in original.Index())
        {
            updated.Add(path, index % 100 == 0 ? MadeUp.Bytes(content.Length, -index - 1) : content);
        }

        return Plain(original) with { Updates = [new ReleaseSpec(updated)] };
    }

    // Each 640 KiB gets one changed run of 64 KiB on average, at a place of its own.
    private static TitleSpec Patched()
    {
        const int Stretch = 640 << 10;
        FileSet original = LargeFiles(32 * MiB, MadeUp.Bytes);
        FileSet updated = [];
        var random = new Random(2);
        foreach ((string path, byte[] content) in original)
        {
            byte[] changed = [.. content];
            for (int start = 0; start + Stretch <= changed.Length; start += Stretch)
            {
                int length = random.Next(4 << 10, 124 << 10);
                changed.Put(start + random.Next(Stretch - length), MadeUp.Bytes(length, random.NextInt64()));
            }

            updated.Add(path, changed);
        }

        return Plain(original) with { Updates = [new ReleaseSpec(updated) { Patch = new PatchSpec { SubsectionSize = 0x10000 } }] };
    }
}

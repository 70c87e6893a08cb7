namespace XciMount.CardWriter;

/// <summary>A seeded base and two updates whose files change, move, trade places, share bytes and are empty.</summary>
public static class RandomTitle
{
    private static readonly int[] s_sizes = [0, 1, 0x300, 0x300, 0x2000, 0x2000, 0x9001];

    /// <param name="seed">Every third is compressed, and every second has a sparse base.</param>
    public static TitleSpec Make(int seed)
    {
        Random random = new(seed);
        Dictionary<string, byte[]> original = [];
        while (original.Count < 12)
        {
            original[NewPath(random)] = NewContent(random);
        }

        Dictionary<string, byte[]> first = Change(original, random);
        Dictionary<string, byte[]> second = Change(random.Next(2) == 0 ? first : original, random);
        CompressionSpec? compression = seed % 3 == 0 ? new() { BlockSize = 0x1000 } : null;
        string[] holes = [.. original.Where(file => file.Value.Length > 0x8000).Select(file => file.Key).Take(1)];
        ReleaseSpec Release(Dictionary<string, byte[]> files) => new(ToFileSet(files))
        {
            Compression = compression,
            AdjustRomFs = section => section with { BlockSize = 0x200 },
        };

        return new TitleSpec
        {
            Base = Release(original) with { Sparse = seed % 2 == 0 ? new() { HoleFiles = holes } : null },
            Updates = [Release(first), Release(second)],
        };
    }

    private static string NewPath(Random random) => $"{random.GetItems(["", "a/", "a/b/", "c/"], 1)[0]}f{random.Next(9)}";

    private static byte[] NewContent(Random random)
    {
        int size = random.GetItems(s_sizes, 1)[0];
        return random.Next(3) == 0 ? MadeUp.Compressible(size, random.Next()) : MadeUp.Bytes(size, random.Next());
    }

    private static Dictionary<string, byte[]> Change(Dictionary<string, byte[]> before, Random random)
    {
        Dictionary<string, byte[]> files = new(before);
        for (int step = 0; step < 6; step++)
        {
            string[] paths = random.GetItems(files.Keys.ToArray(), 2);
            byte[] content = files[paths[0]];
            switch (random.Next(6))
            {
                case 0:
                    (files[paths[0]], files[paths[1]]) = (files[paths[1]], content);
                    break;
                case 1:
                    files.Remove(paths[0]);
                    files[NewPath(random)] = content;
                    break;
                case 2:
                    files[NewPath(random)] = content;
                    break;
                case 3 when content.Length > 0:
                    files[paths[0]] = content = [.. content];
                    content[random.Next(2) * (content.Length - 1)] ^= 1;
                    break;
                case 4:
                    files.Remove(paths[0]);
                    break;
                default:
                    files[NewPath(random)] = NewContent(random);
                    break;
            }
        }

        return files;
    }

    private static FileSet ToFileSet(Dictionary<string, byte[]> files) =>
        files.OrderBy(file => file.Key, StringComparer.Ordinal).Aggregate(new FileSet(), (set, file) => set.Add(file.Key, file.Value));
}

using XciMount.Faults;

namespace XciMount.Sources;

/// <summary>The files that make up one dump, in order.</summary>
/// <param name="NextPart">The name that one more part would have, if the dump is split.</param>
internal sealed record SplitSet(IReadOnlyList<string> Parts, string? NextPart)
{
    private const string KeepTogether = "Put all parts of the dump in one folder.";

    /// <exception cref="NotAnImageException">A part is missing, or a folder holds no one set.</exception>
    public static SplitSet Find(string path)
    {
        if (Directory.Exists(path))
        {
            return FindInFolder(path);
        }

        if (!File.Exists(path) || PartName.Parse(Path.GetFileName(path)) is not { } given)
        {
            return new SplitSet([path], null);
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        List<PartName> parts = [.. PartsIn(folder).Where(given.IsInSameSet)];

        // A later part is opened alone: if it is no image by itself, the error names the first.
        return given.Number > 1 || parts.Any(part => part.Number < given.Number) ? new SplitSet([path], null) : Order(folder, parts);
    }

    /// <summary>For a name such as game.xc1, the name of the part to open instead.</summary>
    public static string? FirstPartFor(string path)
    {
        if (PartName.Parse(Path.GetFileName(path)) is not { Number: > 0 } given)
        {
            return null;
        }

        bool hasPartZero = File.Exists(Path.Join(Path.GetDirectoryName(path), given.WithNumber(0)));
        int first = hasPartZero ? 0 : given.FirstNumber;
        return first == given.Number ? null : given.WithNumber(first);
    }

    private static SplitSet FindInFolder(string folder)
    {
        List<PartName> parts = [.. PartsIn(folder)];
        if (parts.Count == 0)
        {
            throw new NotAnImageException($"{folder} is a folder with no split dump in it", "Name the image file itself.");
        }

        return parts.All(parts[0].IsInSameSet)
            ? Order(folder, parts)
            : throw new NotAnImageException($"{folder} holds the parts of several dumps", "Name the first part of the one to open.");
    }

    // Hidden files are skipped: macOS leaves a ._game.xc0 beside each file on a memory card.
    private static IEnumerable<PartName> PartsIn(string folder) => Directory.EnumerateFiles(folder)
        .Select(file => PartName.Parse(Path.GetFileName(file)))
        .OfType<PartName>()
        .Where(part => !part.Name.StartsWith("._", StringComparison.Ordinal));

    private static SplitSet Order(string folder, List<PartName> parts)
    {
        parts.Sort((left, right) => left.Number.CompareTo(right.Number));
        PartName first = parts[0];
        int expected = Math.Min(first.Number, first.FirstNumber);
        foreach (PartName part in parts)
        {
            if (part.Number != expected)
            {
                throw part.Number > expected
                    ? new NotAnImageException($"part {first.WithNumber(expected)} of the split dump is missing", KeepTogether)
                    : new NotAnImageException($"two parts have the number of {part.Name}", "Move away the one that does not belong.");
            }

            expected++;
        }

        return new SplitSet([.. parts.Select(part => Path.Join(folder, part.Name))], first.WithNumber(expected));
    }

    /// <summary>A name that ends in a part number: game.xc0, game.ns0, game.xci.00, game.xci.001 or plain 00.</summary>
    private sealed record PartName(string Name, string Stem, int Number)
    {
        private int Digits => Name.Length - Stem.Length;

        /// <summary>Archivers count .001 from one; dumpers count from zero.</summary>
        public int FirstNumber => Stem.EndsWith('.') && Digits >= 3 ? 1 : 0;

        public static PartName? Parse(string name)
        {
            string stem = name[..(name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1)];
            int digits = name.Length - stem.Length;
            bool isLettered = stem.EndsWith(".xc", StringComparison.OrdinalIgnoreCase)
                || stem.EndsWith(".ns", StringComparison.OrdinalIgnoreCase);
            bool isPart = digits <= 6 && (isLettered ? digits >= 1 : digits >= 2 && (stem.Length == 0 || stem.EndsWith('.')));
            return isPart ? new PartName(name, stem, int.Parse(name.AsSpan(stem.Length))) : null;
        }

        // Only the extension may differ in case: Game.xc0 and game.xc0 can be two dumps.
        public bool IsInSameSet(PartName other) =>
            Stem.Equals(other.Stem, StringComparison.OrdinalIgnoreCase)
                && Path.GetFileNameWithoutExtension(Stem) == Path.GetFileNameWithoutExtension(other.Stem);

        public string WithNumber(int number) => Stem + number.ToString().PadLeft(Name[Stem.Length] == '0' ? Digits : 1, '0');
    }
}

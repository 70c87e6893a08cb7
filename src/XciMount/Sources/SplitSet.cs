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
            return new SplitSet([path], NextPart: null);
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        List<PartName> parts = [.. PartsIn(folder).Where(part => part.Set == given.Set)];

        // A later part is opened alone: if it is no image by itself, the error names the first.
        bool isFirst = parts.Contains(given) && given.Number <= 1 && parts.All(part => part.Number >= given.Number);
        return isFirst ? Order(folder, parts) : new SplitSet([path], NextPart: null);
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
        bool isLoneDigit = given.Name.Length == 1 && !hasPartZero;
        return first == given.Number || isLoneDigit ? null : given.WithNumber(first);
    }

    private static SplitSet FindInFolder(string folder)
    {
        List<PartName> parts = PartsIn(folder);
        if (parts.Count == 0)
        {
            throw new NotAnImageException(
                $"{folder} is a folder with no split dump in it", "Name the image file itself.");
        }

        if (parts.Any(part => part.Set != parts[0].Set))
        {
            throw new NotAnImageException(
                $"{folder} holds the parts of several dumps", "Name the first part of the one to open.");
        }

        return Order(folder, parts);
    }

    private static List<PartName> PartsIn(string folder) =>
        PartName.Among([.. Directory.EnumerateFiles(folder).Select(file => Path.GetFileName(file))]);

    /// <exception cref="NotAnImageException">A part is missing, or there twice.</exception>
    public static SplitSet Order(string folder, List<PartName> parts)
    {
        parts.Sort((left, right) => left.Number.CompareTo(right.Number));
        PartName first = parts[0];
        int expected = Math.Min(first.Number, first.FirstNumber);
        foreach (PartName part in parts)
        {
            if (part.Number > expected)
            {
                string cause = $"part {first.WithNumber(expected)} of the split dump is missing";
                throw new NotAnImageException(cause, KeepTogether) { IsTruncation = true };
            }

            if (part.Number < expected)
            {
                throw new NotAnImageException(
                    $"two parts have the number of {part.Name}", "Move away the one that does not belong.");
            }

            expected++;
        }

        return new SplitSet([.. parts.Select(part => Path.Join(folder, part.Name))], first.WithNumber(expected));
    }
}

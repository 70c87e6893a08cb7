using XciMount.Images;
using XciMount.Libraries;
using XciMount.Names;

namespace XciMount.Tree.Layouts;

/// <summary>Names the plain files of one folder after their dumps.</summary>
internal static class PlainNames
{
    private static readonly string[] s_dumpExtensions =
        [".xci", ".xcz", ".xc0", ".nsp", ".nsz", ".ns0", ".nca", ".ncz"];

    /// <summary>
    /// A dump that has the right name already keeps it. Any other that is not alone in wanting a name adds its own
    /// ending, as in "game (xcz).xci", so the result does not depend on their order.
    /// </summary>
    public static string[] Assign(LibraryImage[] images, string[] subfolders, NameRules rules)
    {
        Wish[] wishes = [.. images.Select(WishOf)];
        Dictionary<string, int> claims = new(
            wishes.Select(wish => wish.Name).Concat(subfolders).CountBy(name => name, rules.Comparer), rules.Comparer);
        string[] names = [.. wishes.Select(wish => wish.IsKept || claims[wish.Name] == 1 ? wish.Name : wish.Distinct)];
        rules.Assign(names, subfolders);
        return names;
    }

    private static Wish WishOf(LibraryImage image)
    {
        string name = image.Name;
        string stem = name;
        string firstPart = image.Source.Set.Parts[0];
        if (image.Source.Set.NextPart is not null && name == Path.GetFileName(firstPart))
        {
            stem = WithoutPartNumber(firstPart);
        }

        string? extension = image.Summary.Container switch
        {
            Container.Card => ".xci",
            Container.Package => ".nsp",
            Container.BareNca => ".nca",
            _ => null,
        };
        string ending = Path.GetExtension(stem);
        if (extension is not null && !s_dumpExtensions.Contains(ending, StringComparer.OrdinalIgnoreCase))
        {
            return new Wish(name, stem, extension);
        }

        bool keepsEnding = extension is null || ending.Equals(extension, StringComparison.OrdinalIgnoreCase);
        return new Wish(name, stem[..^ending.Length], keepsEnding ? ending : extension!);
    }

    // game.xci.00 loses its number, and a part that has no other name takes its folder's.
    private static string WithoutPartNumber(string part)
    {
        string name = Path.GetFileName(part);
        if (name.All(char.IsAsciiDigit))
        {
            return Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(part))) is { Length: > 0 } folder
                ? folder
                : name;
        }

        return Path.GetExtension(name).TrimStart('.').All(char.IsAsciiDigit)
            ? Path.GetFileNameWithoutExtension(name)
            : name;
    }

    private sealed record Wish(string StoredName, string Stem, string Extension)
    {
        public string Name => Stem + Extension;

        public bool IsKept => Name == StoredName;

        public string Distinct => $"{Stem} ({Ending}){Extension}";

        private string Ending =>
            StoredName.StartsWith($"{Stem}.", StringComparison.Ordinal) ? StoredName[(Stem.Length + 1)..] : StoredName;
    }
}

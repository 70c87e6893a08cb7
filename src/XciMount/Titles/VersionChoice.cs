using System.Globalization;
using XciMount.Faults;

namespace XciMount.Titles;

/// <summary>A version as a user names it: base, a number as in v65536, or a display version as in 1.1.0.</summary>
internal sealed class VersionChoice(string typed)
{
    public const string Base = "base";

    private const int MostTitlesListed = 5;

    /// <summary>The versions of a title, from the oldest on, as they can be named.</summary>
    public static string ListOf(Title title) => string.Join(", ", title.Versions.Reverse().Select(NameOf));

    /// <summary>
    /// Each title at this version. One that lacks it is left out, unless it has no update and so no choice.
    /// </summary>
    /// <exception cref="VersionException">No title has it, or one has it twice.</exception>
    public IReadOnlyList<Title> Apply(IReadOnlyList<Title> titles)
    {
        (Title Title, Release? Chosen)[] choices = [.. titles.Select(title => (title, Find(title)))];
        if (choices.All(choice => choice.Chosen is null))
        {
            throw new VersionException($"version {typed} is not on hand", OnHand(titles));
        }

        return [.. choices
            .Where(choice => choice.Chosen is not null || choice.Title.Shown is null or { Meta.IsUpdate: false })
            .Select(choice => choice.Title with { Shown = choice.Chosen ?? choice.Title.Shown })];
    }

    private static string NameOf(Release release)
    {
        string exact = release.Meta.IsUpdate ? $"v{release.Meta.Version}" : Base;
        return release.DisplayVersion is { Length: > 0 } display ? $"{display} ({exact})" : exact;
    }

    private static string OnHand(IEnumerable<Title> titles)
    {
        Title[] games = [.. titles.Where(title => title.Versions.Count > 0)];
        if (games.Length == 0)
        {
            return "The images hold no game with a version. Add one with --with FILE.";
        }

        string lists = string.Join(' ', games.Take(MostTitlesListed).Select(SentenceOn));
        return games.Length > MostTitlesListed ? $"{lists} 'xcimount info' lists the other games." : lists;
    }

    private static string SentenceOn(Title title)
    {
        string name = title.Name ?? $"{title.Id:X16}";
        return $"{name} has {ListOf(title)}.";
    }

    // An exact name wins, so that every release can be named whatever the display versions are.
    private Release? Find(Title title)
    {
        if (typed.Equals(Base, StringComparison.OrdinalIgnoreCase))
        {
            return title.Versions.FirstOrDefault(release => !release.Meta.IsUpdate);
        }

        string digits = typed.TrimStart('v', 'V');
        bool isNumber = uint.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out uint number);
        Release? numbered = isNumber ? title.Versions.FirstOrDefault(release => release.Meta.Version == number) : null;
        if (numbered is not null && !char.IsAsciiDigit(typed[0]))
        {
            return numbered;
        }

        return title.Versions.Where(release => release.DisplayVersion == typed).ToArray() switch
        {
            [] => numbered,
            [Release only] => only,
            _ => throw new VersionException(
                $"version {typed} is ambiguous", $"Name it by its number: {OnHand([title])}"),
        };
    }
}

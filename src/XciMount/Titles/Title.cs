using XciMount.Formats.Metadata;

namespace XciMount.Titles;

/// <summary>An application with all that belongs to it, and the version of it that is shown.</summary>
/// <param name="Versions">The updates from the newest on, then the base.</param>
/// <param name="Dlc">By ID, and each one's releases from the newest on.</param>
/// <param name="Shown">One of <paramref name="Versions"/>. Null where there is only DLC.</param>
internal sealed record Title(ulong Id, IReadOnlyList<Release> Versions, IReadOnlyList<Release> Dlc, Release? Shown)
{
    public IEnumerable<Release> Releases => Versions.Concat(Dlc);

    /// <summary>The base below the update that is shown.</summary>
    public Release? ShownBase =>
        Shown is { Meta.IsUpdate: true } ? Versions.FirstOrDefault(release => !release.Meta.IsUpdate) : null;

    /// <summary>Of the shown version or, as a game needs some name, of the newest other one that has a name.</summary>
    public ControlData? Names => Versions.Prepend(Shown)
        .Select(release => release?.Control?.Data)
        .FirstOrDefault(control => control is { Names.Count: > 0 });

    public string? Name => Names?.Names[0].Name;

    /// <summary>As on the console, the base gives the icon where an update is known not to bring one.</summary>
    public Release? IconSource
    {
        get
        {
            bool bringsNone = Shown is { ListsControl: false } or { Control: { Icon: null } };
            Release? source = bringsNone ? ShownBase : Shown;
            return source is { Control.Icon: not null } ? source : null;
        }
    }

    public static Title Of(ulong id, IEnumerable<Release> releases)
    {
        Release[] versions = [.. releases
            .Where(release => !release.Meta.IsDlc)
            .OrderByDescending(release => (release.Meta.IsUpdate, release.Meta.Version))];
        Release[] dlc = [.. releases
            .Where(release => release.Meta.IsDlc)
            .OrderBy(release => release.Meta.BaseId)
            .ThenByDescending(release => (release.Meta.Version, release.Meta.IsUpdate))];
        return new Title(id, versions, dlc, Shown: versions.FirstOrDefault());
    }
}

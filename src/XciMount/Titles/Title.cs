using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Titles;

/// <summary>A folder of a title, such as romfs or dlc/ID/romfs, and the section behind it.</summary>
/// <param name="Section">Null where the NCA cannot be opened.</param>
internal sealed record TitlePart(string Path, ImageEntry Entry, NcaSection? Section);

/// <param name="StoredName">Its name in the control RomFS.</param>
internal sealed record TitleIcon(ImageEntry Entry, NcaSection Section, string StoredName, IStorage Content);

/// <summary>An application with all that belongs to it.</summary>
/// <param name="Releases">Updates from the newest on, the base, then the DLC.</param>
/// <param name="Controls">The control data of the releases that have it readable.</param>
internal sealed record Title(
    ulong Id, IReadOnlyList<Release> Releases, IReadOnlyList<TitlePart> Parts, IReadOnlyDictionary<Release, ControlData> Controls,
    TitleIcon? Icon)
{
    /// <summary>The newest control data that has a name.</summary>
    public ControlData? Control => Releases.Select(Controls.GetValueOrDefault).FirstOrDefault(control => control is { Names.Count: > 0 });

    public string? Name => Control?.Names[0].Name;
}

using XciMount.Formats;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Storage;

namespace XciMount.Images.Summaries;

/// <summary>The names in a Control NCA, and where its icon lies.</summary>
internal sealed record ControlSummary(ControlData Data, IconSummary? Icon)
{
    /// <summary>Null if the section has no control.nacp.</summary>
    public static ControlSummary? Read(NcaSection section)
    {
        // A folder takes its name before a file can.
        Dictionary<string, StoredItem> files = section.Files.List(IFileSystem.Root)
            .DistinctBy(stored => stored.Name)
            .Where(stored => !stored.Item.IsFolder)
            .ToDictionary();
        if (!files.TryGetValue("control.nacp", out StoredItem nacp))
        {
            return null;
        }

        // The icon in the language of the name, or else in any.
        ControlData data = ControlData.Read(section.Files.Data.Slice(nacp.Offset, nacp.Size));
        IEnumerable<string> languages = data.Names.Select(name => name.Language).Concat(ControlData.Languages);
        string? iconName = languages.Select(language => $"icon_{language}.dat").FirstOrDefault(files.ContainsKey);
        if (iconName is null)
        {
            return new ControlSummary(data, Icon: null);
        }

        StoredItem icon = files[iconName];
        return new ControlSummary(data, new IconSummary(iconName, icon.Offset, icon.Size));
    }
}

/// <param name="Offset">In the control RomFS.</param>
internal sealed record IconSummary(string StoredName, long Offset, long Size);

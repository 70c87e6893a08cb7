using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Storage;

namespace XciMount.Titles;

internal sealed record TitleControl(ControlData Data, TitleIcon? Icon);

/// <summary>Reads the names and finds the icon in a Control NCA: once, however many releases list it.</summary>
internal sealed class ControlReader(ProblemList problems)
{
    private readonly Dictionary<ImageEntry, TitleControl?> _read = new(ReferenceEqualityComparer.Instance);

    /// <summary>Null where they cannot be read.</summary>
    public TitleControl? Read(ImageEntry entry)
    {
        if (_read.TryGetValue(entry, out TitleControl? known) || entry.IsCostlyToCheck || entry.Nca?.Section("romfs") is not { } section)
        {
            return known;
        }

        try
        {
            return _read[entry] = Read(entry, section);
        }
        catch (ImageException fault)
        {
            problems.Add(entry.PathOf(section), fault);
            return _read[entry] = null;
        }
    }

    private static TitleControl? Read(ImageEntry entry, NcaSection section)
    {
        // A folder takes its name before a file can.
        Dictionary<string, StoredItem> items = section.Files.List(IFileSystem.Root).DistinctBy(stored => stored.Name).ToDictionary();

        IStorage? Open(string name) =>
            items.TryGetValue(name, out StoredItem item) && !item.IsFolder ? section.Files.Data.Slice(item.Offset, item.Size) : null;

        if (Open("control.nacp") is not { } nacp)
        {
            return null;
        }

        // The icon in the language of the name, or else in any.
        ControlData data = ControlData.Read(nacp);
        return new TitleControl(data, data.Names.Select(name => name.Language).Concat(ControlData.Languages)
            .Select(language => $"icon_{language}.dat")
            .Select(name => Open(name) is { } content ? new TitleIcon(entry, section, name, content) : null)
            .FirstOrDefault(icon => icon is not null));
    }
}

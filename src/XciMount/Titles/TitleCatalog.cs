using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images;

namespace XciMount.Titles;

/// <summary>Groups releases by application, and picks the newest version of each part.</summary>
internal static class TitleCatalog
{
    public static IReadOnlyList<Title> Build(IReadOnlyList<Release> releases, ProblemList problems)
    {
        ControlReader reader = new(problems);
        return [.. releases
            .DistinctBy(release => (release.Meta.TitleId, release.Meta.Kind, release.Meta.Version))
            .OrderBy(release => !release.Meta.IsUpdate).ThenByDescending(release => release.Meta.Version)
            .GroupBy(release => release.Meta.ApplicationId)
            .OrderBy(group => group.Key)
            .Select(group => BuildTitle(group.Key, [.. group], reader))];
    }

    private static Title BuildTitle(ulong id, Release[] newestFirst, ControlReader reader)
    {
        Release[] application = [.. newestFirst.Where(release => release.Meta.Kind is MetaKind.Application or MetaKind.Update)];
        Release[] dlc = [.. newestFirst.Except(application).OrderBy(release => release.Meta.BaseId)];
        Release[] originals = application is [{ Meta.IsUpdate: true }, ..] ? [.. application.Where(release => !release.Meta.IsUpdate)] : [];
        IEnumerable<TitlePart> parts =
        [
            .. application.SelectMany(release => Parts(release, "")),
            .. originals.SelectMany(release => Parts(release, "base/")),
            .. dlc.SelectMany(release => Parts(release, $"dlc/{release.Meta.BaseId:X16}/")),
        ];

        Dictionary<Release, ControlData> controls = new(ReferenceEqualityComparer.Instance);
        TitleIcon? icon = null;
        foreach (Release release in application)
        {
            ImageEntry? entry = release.Contents
                .Where(content => content.Record.Kind == ContentKind.Control)
                .OrderBy(content => content.Record.IdOffset)
                .Select(content => content.Entry)
                .FirstOrDefault();
            if (entry is not null && reader.Read(entry) is { } control)
            {
                controls[release] = control.Data;
                icon ??= control.Icon;
            }
        }

        return new Title(id, [.. application, .. dlc], [.. parts.DistinctBy(part => part.Path)], controls, icon);
    }

    private static IEnumerable<TitlePart> Parts(Release release, string folder)
    {
        bool isDlc = release.Meta.Kind is MetaKind.Dlc or MetaKind.DlcUpdate;
        foreach ((ContentRecord record, ImageEntry entry) in release.Contents.OrderBy(
            content => (content.Record.IdOffset, content.Record.Kind)))
        {
            string program = record.IdOffset == 0 ? "" : $"program{record.IdOffset}/";
            (string Shown, string Section)[] folders = (isDlc, record.Kind, record.IdOffset) switch
            {
                (true, ContentKind.Data, _) => [("romfs", "romfs")],
                (false, ContentKind.Program, _) => [(program + "exefs", "exefs"), (program + "romfs", "romfs"), (program + "logo", "logo")],
                (false, ContentKind.Control, 0) => [("control", "romfs")],
                (false, ContentKind.Manual, 0) => [("manual", "romfs")],
                (false, ContentKind.Legal, 0) => [("legal", "romfs")],
                _ => [],
            };

            // An update's NCA that cannot be opened still takes the place: the base's files would pass for the update's.
            foreach ((string shown, string name) in folders)
            {
                NcaSection? section = entry.Nca is { } nca ? nca.Section(name) ?? DamagedInPlaceOf(nca, name) : null;
                if (entry.Nca is null || section is not null)
                {
                    yield return new TitlePart(folder + shown, entry, section);
                }
            }
        }
    }

    // So does a section whose header is too damaged to say what it is. Its index tells.
    private static NcaSection? DamagedInPlaceOf(ContentArchive nca, string name)
    {
        int usualIndex = name switch { "logo" => 2, "romfs" when nca.Header.Kind == NcaKind.Program => 1, _ => 0 };
        return nca.Sections.FirstOrDefault(section => section.Header.Index == usualIndex && !section.Header.MatchesItsHash);
    }
}

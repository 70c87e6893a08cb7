using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images.Summaries;

namespace XciMount.Titles;

/// <summary>A folder of a title, such as romfs or dlc/ID/romfs, and the section behind it.</summary>
/// <param name="SectionName">As the NCA shows it.</param>
/// <param name="Nca">Null where no image holds it.</param>
internal sealed record TitlePart(string Path, Release Release, ListedNca Listed, HeldNca? Nca, string SectionName)
{
    public const string BaseFolder = "base";
    public const string DlcFolder = "dlc";

    private const int ProgramRomFsIndex = 1;
    private const int LogoIndex = 2;

    /// <summary>Null where the NCA is absent or could not be opened.</summary>
    public SectionSummary? Section => Nca?.Summary?.Section(SectionName);

    // A game works without the others, so they are left out where a program or DLC fails on access.
    private bool IsEssential => Listed.Kind is ContentKind.Program or ContentKind.Data && SectionName != "logo";

    /// <summary>Those that the title's folder shows.</summary>
    public static IEnumerable<TitlePart> Of(Title title) =>
        AllOf(title).Where(part => part.Nca is not null || part.IsEssential);

    /// <summary>
    /// What the shown version lists takes its place even where it is absent: older files must not pass for its own.
    /// </summary>
    public static IEnumerable<TitlePart> AllOf(Title title)
    {
        IEnumerable<Release> newestDlc = title.Dlc.DistinctBy(dlc => dlc.Meta.BaseId);
        IEnumerable<TitlePart> newestFirst =
        [
            .. Of(title.Shown, folder: ""),
            .. Of(title.ShownBase, folder: ""),
            .. Of(title.ShownBase, $"{BaseFolder}/"),
            .. newestDlc.SelectMany(dlc => Of(dlc, $"{DlcFolder}/{dlc.Meta.BaseId:X16}/")),
        ];
        return newestFirst.DistinctBy(part => part.Path);
    }

    private static IEnumerable<TitlePart> Of(Release? release, string folder)
    {
        if (release is null)
        {
            yield break;
        }

        IEnumerable<(ListedNca, HeldNca?)> byProgram =
            release.Contents.OrderBy(content => (content.Listed.IdOffset, content.Listed.Kind));
        foreach ((ListedNca listed, HeldNca? held) in byProgram)
        {
            foreach ((string shown, string usual) in FoldersOf(listed, release.Meta.IsDlc))
            {
                string? section = held?.Summary is { } nca ? SectionInPlaceOf(nca, usual)?.Name : usual;
                if (section is not null)
                {
                    yield return new TitlePart(folder + shown, release, listed, held, section);
                }
            }
        }
    }

    private static (string Shown, string Section)[] FoldersOf(ListedNca listed, bool isDlc)
    {
        string program = listed.IdOffset == 0 ? "" : $"program{listed.IdOffset}/";
        return (isDlc, listed.Kind, listed.IdOffset) switch
        {
            (true, ContentKind.Data, _) => [("romfs", "romfs")],
            (false, ContentKind.Program, _) =>
                [(program + "exefs", "exefs"), (program + "romfs", "romfs"), (program + "logo", "logo")],
            (false, ContentKind.Control, 0) => [("control", "romfs")],
            (false, ContentKind.Manual, 0) => [("manual", "romfs")],
            (false, ContentKind.Legal, 0) => [("legal", "romfs")],
            _ => [],
        };
    }

    // A section whose header is too damaged to say what it is takes the place too. Its index tells which.
    private static SectionSummary? SectionInPlaceOf(NcaSummary nca, string name)
    {
        if (nca.Section(name) is { } named)
        {
            return named;
        }

        int usualIndex = name switch
        {
            "logo" => LogoIndex,
            "romfs" when nca.Kind == NcaKind.Program => ProgramRomFsIndex,
            _ => 0,
        };
        return nca.Sections.FirstOrDefault(section => section.Index == usualIndex && section.IsDamaged);
    }
}

using Spectre.Console;
using XciMount.Cli.Output;
using XciMount.Names;
using XciMount.Reports;

namespace XciMount.Cli.Pages;

/// <summary>Each title's releases, with the build IDs that were read.</summary>
internal static class ReleaseTable
{
    private const int SizeColumn = 3;

    // Patches are named after this much, and the rest is nearly always zeros.
    private const int UsualBuildIdLength = 40;

    public static void Write(IAnsiConsole screen, IReadOnlyList<TitleReport> titles)
    {
        string[] headings = ["Name and ID", "Kind", "Version", "Size"];
        IEnumerable<string[]> cells = titles.SelectMany(title => title.Releases).Select(Cells);
        Func<string[], string> line = Page.Columns([headings, .. cells], SizeColumn);

        // A name has a line of its own: beside the other columns, few real ones would fit.
        List<Text> rows = [new Text(line(headings), Color.Teal)];
        foreach (TitleReport title in titles)
        {
            rows.Add(Page.Plain(title.Name ?? "(no name)"));
            foreach (ReleaseReport release in title.Releases)
            {
                rows.Add(new Text(line(Cells(release))));
                rows.AddRange(release.Modules?.Select(module => Page.Plain(Describe(module), Color.Grey)) ?? []);
            }

            if (title.Releases.Any(release => release.Kind == "update"))
            {
                IEnumerable<string> versions = title.Releases.Select(VersionName).OfType<string>();
                rows.Add(Page.Plain($"  --game-version takes: {string.Join(", ", versions)}"));
            }
        }

        screen.Write(new Rows(rows));
    }

    private static string[] Cells(ReleaseReport release) =>
    [
        $"  {release.Id}",
        release.Kind switch
        {
            "application" => "base",
            "dlc" => "DLC",
            "dlcUpdate" => "DLC update",
            var kind => kind,
        },
        release.DisplayVersion is { Length: > 0 } shown
            ? $"{Printable.Escape(shown)} (v{release.Version})"
            : $"v{release.Version}",
        Sizes.Format(release.Size),
    ];

    private static string? VersionName(ReleaseReport release)
    {
        string? exact = release.Kind switch { "application" => "base", "update" => $"v{release.Version}", _ => null };
        return exact is not null && release.DisplayVersion is { Length: > 0 } shown ? $"{exact} or {shown}" : exact;
    }

    private static string Describe(ModuleReport module)
    {
        string name = module.Program == 0 ? module.Name : $"program{module.Program}/{module.Name}";
        bool endsInZeros = !module.BuildId.AsSpan(UsualBuildIdLength).ContainsAnyExcept('0');
        return $"    build ID {(endsInZeros ? module.BuildId[..UsualBuildIdLength] : module.BuildId)}  {name}";
    }
}

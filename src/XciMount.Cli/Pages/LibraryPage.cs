using System.Text;
using Spectre.Console;
using Spectre.Console.Rendering;
using XciMount.Cli.Output;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Reports;

namespace XciMount.Cli.Pages;

/// <summary>info of a library: a line for each game, then the findings.</summary>
internal static class LibraryPage
{
    private const int DlcColumn = 2;
    private const int SizeColumn = 3;

    public static void Write(IAnsiConsole screen, LibraryReport report)
    {
        TitleReport[] titles = [.. report.Titles
            .OrderBy(title => title.Name is null)
            .ThenBy(title => title.Name, StringComparer.OrdinalIgnoreCase)];
        if (titles.Length > 0)
        {
            Action<IAnsiConsole, TitleReport[]> write = Messages.IsVerbose ? ReleaseTable.Write : WriteGames;
            write(screen, titles);
            screen.WriteLine();
        }

        long[] sizes = [.. report.Images.Select(image => image.Size)];
        string counts = $"{Sizes.Count(titles.Length, "game")} in {Sizes.Count(sizes.Length, "image")}";
        string hint = Messages.IsVerbose ? "" : " -v lists every version and DLC.";
        screen.WriteLine($"{counts}, {Sizes.Format(sizes.Sum())}.{hint}");
        foreach (IGrouping<FindingKind, Finding> findings in report.Findings.GroupBy(finding => finding.Kind))
        {
            WriteFindings(screen, findings);
        }

        Page.WriteProblems(screen, report.Problems);
        if (report.Findings.Count + report.Problems.Count == 0)
        {
            screen.WriteLine("No findings. 'xcimount verify' checks all the data.");
        }
    }

    // The name comes last, where its width in the terminal's font moves no other column.
    private static void WriteGames(IAnsiConsole screen, TitleReport[] titles)
    {
        string[] headings = ["ID", "Version", "DLC", "Size"];
        string[][] rows = [headings, .. titles.Select(Cells)];
        Func<string[], string> line = Page.Columns(rows, DlcColumn, SizeColumn);
        screen.Write(new Text($"{line(headings)}{Page.ColumnGap}Name\n", Color.Teal));
        int room = screen.Profile.Width - line(headings).Length - Page.ColumnGap.Length;
        foreach ((TitleReport title, string[] cells) in titles.Zip(rows.Skip(1)))
        {
            string name = Shorten(Printable.Escape(title.Name ?? "(no name)"), room);
            screen.Profile.Out.Writer.WriteLine($"{line(cells)}{Page.ColumnGap}{name}");
        }
    }

    private static string[] Cells(TitleReport title)
    {
        ReleaseReport[] versions = [.. title.Releases.Where(release => release.Kind is "application" or "update")];
        string number = versions is [.., var newest] ? $"v{newest.Version}" : "-";
        string shown = title.DisplayVersion is { Length: > 0 } display ? Printable.Escape(display) : number;
        int dlc = title.Releases.Where(release => release.Kind == "dlc").DistinctBy(release => release.Id).Count();
        return
        [
            title.Id,
            versions.Length > 1 ? $"{shown} +{versions.Length - 1}" : shown,
            dlc > 0 ? $"{dlc}" : "-",
            Sizes.Format(title.Releases.Sum(release => release.Size)),
        ];
    }

    private static string Shorten(string name, int room)
    {
        if (name.GetCellWidth() <= room)
        {
            return name;
        }

        StringBuilder kept = new();
        foreach (string character in name.EnumerateRunes().Select(rune => rune.ToString()))
        {
            room -= character.GetCellWidth();
            if (room < 1)
            {
                break;
            }

            kept.Append(character);
        }

        return $"{kept}…";
    }

    private static void WriteFindings(IAnsiConsole screen, IGrouping<FindingKind, Finding> findings)
    {
        string heading = findings.Key switch
        {
            FindingKind.MissingBase => "Missing base",
            FindingKind.Duplicate => "Duplicate",
            FindingKind.Superseded => "Superseded",
            FindingKind.Unreadable => "Unreadable",
            _ => "Locked",
        };
        screen.WriteLine();
        screen.Write(new Text($"{heading} ({findings.Count():N0})\n", Color.Olive));
        foreach (Finding finding in findings)
        {
            screen.Write(Indented(new Rows(finding.Paths.Select(path => Page.Plain(path))), columns: 2));
            screen.Write(Indented(Page.Plain(finding.Cause, Color.Grey), columns: 4));
        }
    }

    private static Padder Indented(IRenderable text, int columns) =>
        new(text, new Padding(left: columns, top: 0, right: 0, bottom: 0));
}

using System.CommandLine;
using Microsoft.Extensions.Logging;
using Spectre.Console;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class InfoCommand : ImageCommand
{
    public InfoCommand() : base(
        "info",
        "Describe an image, its titles and its problems",
        "IMAGE",
        "xcimount info game.xci",
        "xcimount info --json --with update.nsp game.xci") => AddSwitch("--json", "Print JSON");

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        using ImageTree tree = ImageTree.Open(ReadOptions(arguments) with { View = View.Card, KeysAreOptional = true });
        ImageReport report = tree.Describe();
        if (IsSet(arguments, "json"))
        {
            StandardStreams.WriteJson(Json.Write(report));
            return ExitStatus.Success;
        }

        using StringWriter page = new();
        IAnsiConsole screen = Terminal.Screen(page, Console.IsOutputRedirected, Terminal.OutputDescriptor);
        screen.Write(Facts(report));
        if (report.Titles.Count > 0)
        {
            screen.WriteLine();
            screen.Write(new Rows(Titles(report.Titles)));
        }

        foreach (Problem problem in report.Problems)
        {
            screen.WriteLine();
            screen.Write(Describe(problem));
        }

        if (report.Problems.Count == 0)
        {
            screen.WriteLine();
            screen.WriteLine("No problems in the headers. 'xcimount verify' checks all the data.");
        }

        // A grid pads its last column too.
        foreach (string line in page.ToString().TrimEnd().Split('\n'))
        {
            StandardStreams.Output.WriteLine(line.TrimEnd());
        }

        return ExitStatus.Success;
    }

    private static Text Plain(string text, Style? style = null) => new(Printable.Escape(text), style);

    private static Grid Facts(ImageReport report)
    {
        Grid grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();
        void Add(string name, params string?[] parts)
        {
            if (parts.Any(part => part is not null))
            {
                grid.AddRow(Plain(name), Plain(string.Join(", ", parts.OfType<string>())));
            }
        }

        Add("Image", report.Format, Sizes.Format(report.Size),
            report.Trimmed switch { true => "trimmed", false => "full", null => null }, report.HasKeyArea == true ? "with key area" : null);
        Add("Card size", report.Header is null ? null : report.Header.CardGigabytes is { } size ? $"{size} GB" : "unknown");
        Add("Needs system", report.RequiredSystemVersion ?? (report.Header is null ? null : "unknown"));
        Add("Carries system", report.CardInfo is { UpdateVersion: > 0 } info ? info.UpdateSystemVersion : null);
        foreach ((int index, PartitionReport partition) in report.Partitions.Index())
        {
            string content = partition.Files is { } files ? Sizes.Count(files, "file") : "unreadable";
            Add(index == 0 ? "Partitions" : "", $"{partition.Name}: {content}", Sizes.Format(partition.Size));
        }

        return grid;
    }

    // A name has a line of its own: beside the other columns, few real ones would fit.
    private static IEnumerable<Text> Titles(IReadOnlyList<TitleReport> titles)
    {
        string[] headings = ["Name and ID", "Kind", "Version", "Size"];
        string[][] rows = [headings, .. titles.SelectMany(title => title.Releases).Select(Cells)];
        string Line(string[] cells) => string.Join("  ", cells.Select((cell, column) =>
        {
            int width = rows.Max(row => row[column].Length);
            return column == headings.Length - 1 ? cell.PadLeft(width) : cell.PadRight(width);
        }));

        yield return new Text(Line(headings), Color.Teal);
        foreach (TitleReport title in titles)
        {
            yield return Plain(title.Name ?? "(no name)");
            foreach (ReleaseReport release in title.Releases)
            {
                yield return new Text(Line(Cells(release)));
            }
        }
    }

    private static string[] Cells(ReleaseReport release) =>
    [
        $"  {release.Id}",
        release.Kind switch { "application" => "base", "dlc" => "DLC", "dlcUpdate" => "DLC update", var kind => kind },
        release.DisplayVersion is { Length: > 0 } shown ? $"{Printable.Escape(shown)} (v{release.Version})" : $"v{release.Version}",
        Sizes.Format(release.Size),
    ];

    private static Grid Describe(Problem problem)
    {
        Grid grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();
        grid.AddRow(Plain("Problem", Color.Olive), Plain(problem.Cause));
        IEnumerable<string> places = problem.Paths.Count < 2 || Messages.Threshold <= LogLevel.Debug
            ? problem.Paths
            : [$"{problem.Paths[0]} and {problem.Paths.Count - 1:N0} more"];
        foreach (string place in places)
        {
            grid.AddRow(Plain("  in"), Plain(place));
        }

        return grid.AddRow(Plain("  remedy"), Plain(problem.Remedy));
    }
}

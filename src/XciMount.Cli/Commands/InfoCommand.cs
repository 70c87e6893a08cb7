using System.CommandLine;
using Spectre.Console;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class InfoCommand : ImageCommand
{
    private readonly Option<bool> _json;

    public InfoCommand() : base(
        "info", "Describe an image, its titles and its problems", "IMAGE", "xcimount info game.xci", "xcimount info --json --with update.nsp game.xci") =>
        _json = AddSwitch("--json", "Print JSON");

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        using ImageTree tree = ImageTree.Open(ReadOptions(arguments) with { KeysAreOptional = true });
        ImageReport report = tree.Describe();
        if (arguments.GetValue(_json))
        {
            StandardStreams.WriteJson(Json.Write(report));
            return ExitStatus.Success;
        }

        IAnsiConsole screen = StandardStreams.Rich(StandardStreams.Output, Console.IsOutputRedirected);
        screen.Write(Facts(report));
        if (report.Titles.Count > 0)
        {
            screen.WriteLine();
            screen.Write(Titles(report.Titles));
        }

        screen.WriteLine();
        screen.Write(report.Problems.Count == 0 ? new Text("No problems in the headers. 'xcimount verify' checks all the data.\n") : Problems(report.Problems));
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

        Add("Image", report.Format, Sizes.Format(report.Size), report.Trimmed switch { true => "trimmed", false => "full", null => null },
            report.HasKeyArea == true ? "with key area" : null);
        Add("Card size", report.Header is null ? null : report.Header.CardGigabytes is { } size ? $"{size} GB" : "unknown");
        Add("Needs system", report.RequiredSystemVersion ?? "unknown");
        Add("Carries system", report.CardInfo is { UpdateVersion: > 0 } info ? info.UpdateSystemVersion : null);
        foreach ((int index, PartitionReport partition) in report.Partitions.Index())
        {
            Add(index == 0 ? "Partitions" : "",
                $"{partition.Name}: {(partition.Files is { } files ? Sizes.Count(files, "file") : "unreadable")}", Sizes.Format(partition.Size));
        }

        return grid;
    }

    private static Grid Titles(IReadOnlyList<TitleReport> titles)
    {
        Grid grid = new Grid().AddColumn().AddColumn(new GridColumn().NoWrap()).AddColumn(new GridColumn().NoWrap())
            .AddColumn(new GridColumn().NoWrap()).AddColumn(new GridColumn().NoWrap().RightAligned());
        grid.AddRow([.. ((string[])["Name", "ID", "Kind", "Version", "Size"]).Select(heading => Plain(heading, Color.Teal))]);
        foreach (TitleReport title in titles)
        {
            foreach ((int index, ReleaseReport release) in title.Releases.Index())
            {
                string version = release.DisplayVersion is { Length: > 0 } shown ? $"{shown} (v{release.Version})" : $"v{release.Version}";
                grid.AddRow(
                    Plain(index == 0 ? title.Name ?? "(no name)" : ""),
                    Plain(release.Id),
                    Plain(release.Kind switch { "application" => "base", "dlc" => "DLC", "dlcUpdate" => "DLC update", var kind => kind }),
                    Plain(version),
                    Plain(Sizes.Format(release.Size)));
            }
        }

        return grid;
    }

    private static Grid Problems(IReadOnlyList<Problem> problems)
    {
        Grid grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();
        foreach (Problem problem in problems)
        {
            grid.AddRow(Plain("Problem", Color.Olive), Plain(problem.Cause));
            if (problem.Paths is [string first, ..])
            {
                grid.AddRow(Plain("  in"), Plain(problem.Paths.Count == 1 ? first : $"{first} and {problem.Paths.Count - 1} more"));
            }

            grid.AddRow(Plain("  remedy"), Plain(problem.Remedy));
        }

        return grid;
    }
}

using Spectre.Console;
using XciMount.Cli.Output;
using XciMount.Faults;
using XciMount.Names;

namespace XciMount.Cli.Pages;

/// <summary>What the pages of info share.</summary>
internal static class Page
{
    public const string ColumnGap = "  ";

    /// <summary>Draws a page on standard output, wrapped and coloured if that is a terminal.</summary>
    public static void Print(Action<IAnsiConsole> draw)
    {
        using StringWriter page = new();
        draw(Terminal.Screen(page, Console.IsOutputRedirected, Terminal.OutputDescriptor));

        // A grid pads its last column too.
        foreach (string line in page.ToString().TrimEnd().Split('\n'))
        {
            StandardStreams.Output.WriteLine(line.TrimEnd());
        }
    }

    public static Text Plain(string text, Style? style = null) => new(Printable.Escape(text), style);

    /// <summary>Labels, and beside them text that wraps.</summary>
    public static Grid Labelled() => new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();

    /// <summary>Joins a row's cells, padded to the widest of their column.</summary>
    /// <param name="rightAligned">The numbers of such columns.</param>
    public static Func<string[], string> Columns(IReadOnlyList<string[]> rows, params int[] rightAligned)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].GetCellWidth()))];
        string Pad(string cell, int column)
        {
            string padding = new(' ', widths[column] - cell.GetCellWidth());
            return rightAligned.Contains(column) ? padding + cell : cell + padding;
        }

        return cells => string.Join(ColumnGap, cells.Select(Pad));
    }

    public static void WriteProblems(IAnsiConsole screen, IEnumerable<Problem> problems)
    {
        foreach (Problem problem in problems)
        {
            Grid grid = Labelled().AddRow(Plain("Problem", Color.Olive), Plain(problem.Cause));
            IEnumerable<string> places = problem.Paths.Count < 2 || Messages.IsVerbose
                ? problem.Paths
                : [$"{problem.Paths[0]} and {problem.Paths.Count - 1:N0} more"];
            foreach (string place in places)
            {
                grid.AddRow(Plain("  in"), Plain(place));
            }

            screen.WriteLine();
            screen.Write(grid.AddRow(Plain("  remedy"), Plain(problem.Remedy)));
        }
    }
}

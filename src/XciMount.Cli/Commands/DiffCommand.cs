using System.CommandLine;
using Spectre.Console;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Comparison;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class DiffCommand : ImageCommand
{
    public DiffCommand() : base(
        "diff",
        "List the files that differ between two versions of a game",
        "IMAGE",
        "xcimount diff --with update.nsp game.xci",
        "xcimount diff --from 1.1.0 --to 1.2.0 --with dumps game.xci")
    {
        AddValue("--from", "V", "The older version. Default: base");
        AddValue("--to", "V", "The newer version. Default: that of --game-version, or the newest");
        AddSwitch("--json", "Print JSON");
    }

    public override string Details =>
        "Each line is A (added), M (modified) or D (deleted), a tab, and the file's path in the titles view. "
        + "DLC is not compared. The status is 0 whether or not anything differs.";

    /// <summary>Compares, and tells of what could not be.</summary>
    public static DiffResult Compare(string? from, ImageTree tree)
    {
        DiffResult result = ProgressDisplay.Run(
            "comparing",
            "The versions have not been compared.",
            (progress, cancellation) => VersionDiff.Since(from, tree, progress, cancellation));
        if (result.Skipped is [string first, ..])
        {
            string others = result.Skipped.Count > 1 ? $" and {result.Skipped.Count - 1:N0} more" : "";
            Messages.Warning($"version {from ?? "base"} is not on hand of {first}{others}, which is not compared. "
                + "'xcimount info' lists the versions.");
        }

        foreach (Problem problem in result.Unreadable)
        {
            Messages.Error(problem.ToString());
        }

        return result;
    }

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        ImageOptions options = ReadOptions(arguments);
        string? to = Value(arguments, "to") ?? options.GameVersion;
        using ImageTree tree = OpenTree(options with { View = View.Titles, GameVersion = to });
        DiffResult result = Compare(Value(arguments, "from"), tree);
        if (IsSet(arguments, "json"))
        {
            StandardStreams.WriteJson(Json.Write(result.Changes));
        }
        else
        {
            Print(result.Changes);
        }

        return Failures.WorstOf(result.Unreadable.Select(problem => problem.Kind));
    }

    private static void Print(IEnumerable<FileChange> changes)
    {
        const int Red = 31;
        const int Green = 32;
        const int Yellow = 33;
        IAnsiConsole screen =
            Terminal.Screen(StandardStreams.Output, Console.IsOutputRedirected, Terminal.OutputDescriptor);
        bool hasColor = screen.Profile.Capabilities is { Ansi: true, ColorSystem: not ColorSystem.NoColors };
        foreach (FileChange change in changes)
        {
            string line = $"{change.Status}\t{Printable.Escape(change.Path)}";
            int color = change.Status switch { ChangeKind.A => Green, ChangeKind.D => Red, _ => Yellow };
            StandardStreams.Output.WriteLine(hasColor ? $"\e[{color}m{line}\e[0m" : line);
        }
    }
}

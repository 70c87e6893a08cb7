using System.CommandLine;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Comparison;
using XciMount.Extraction;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class ExtractCommand : ImageCommand
{
    private const string TitlesInCardView = "titles/";

    private readonly Argument<string?> _destination;
    private readonly Argument<string[]> _patterns = new("PATH") { Arity = ArgumentArity.ZeroOrMore };

    public ExtractCommand() : base(
        "extract",
        "Copy files out of an image",
        "IMAGE DEST [PATH or GLOB...]",
        "xcimount extract --view titles game.xci out",
        "xcimount extract --view titles game.xci out \"*/romfs/**/*.txt\"",
        "xcimount extract --since 1.1.0 --with dumps game.xci new")
    {
        _destination = AddOperand("DEST");
        Arguments.Add(_patterns);
        AddSwitch("--force", "Overwrite files that differ");
        AddValue("--since", "V", "Only the files that diff --from V gives as added or modified");
    }

    public override string Details =>
        "Each match keeps its path below DEST. In a glob, * and ? match within a name and ** matches any folders; "
        + "brackets are plain. A second run skips what is done.";

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        ImageOptions options = ReadOptions(arguments);
        string destination = SystemPaths.Resolve(Require(arguments, _destination), ExitStatus.Failure);
        if (OperatingSystem.IsWindows())
        {
            // cmd turns "C:\My out\" into C:\My out".
            destination = destination.TrimEnd('"');
        }

        string[] patterns = arguments.GetValue(_patterns) ?? [];
        if (patterns.Contains(""))
        {
            // Most likely a script's unset variable, which must not mean everything.
            throw UsageError("a PATH is empty");
        }

        string? since = Value(arguments, "since");
        if (since is not null && options.View is not (null or View.Titles or View.Card))
        {
            throw UsageError("--since needs the titles view or the card view");
        }

        using ImageTree tree = OpenTree(since is null ? options : options with { View = options.View ?? View.Titles });
        DiffResult? diff = since is null ? null : DiffCommand.Compare(since, tree);
        ExtractRequest request = new(destination)
        {
            Patterns = patterns,
            OnlyFiles = diff is null ? null : NewFiles(diff, options.View),
            Force = IsSet(arguments, "force"),
        };
        ExtractResult result = ProgressDisplay.Run(
            "extracting",
            afterSignal: "Run the same command again to carry on.",
            (progress, cancellation) => Extractor.Extract(tree, request, progress, cancellation));
        Report(result, destination);
        IEnumerable<Problem> failures = [.. result.Unreadable, .. result.Unwritten, .. diff?.Unreadable ?? []];
        return Failures.WorstOf(failures.Select(failure => failure.Kind));
    }

    private static string[] NewFiles(DiffResult diff, View? view)
    {
        string folder = view == View.Card ? TitlesInCardView : "";
        return [.. diff.Changes.Where(change => change.Status != ChangeKind.D).Select(change => folder + change.Path)];
    }

    private static void Report(ExtractResult result, string destination)
    {
        Messages.Warn(result.Warnings);
        Problem[] failures = [.. result.Unreadable, .. result.Unwritten];
        foreach (Problem failure in failures)
        {
            foreach (string path in failure.Paths.DefaultIfEmpty(destination))
            {
                Messages.Error($"{path}: {failure.Cause}. {failure.Remedy}");
            }
        }

        int failed = failures.Sum(failure => Math.Max(failure.Paths.Count, 1));
        Messages.Note($"extracted {Sizes.Count(result.FilesWritten, "file")} ({Sizes.Format(result.BytesWritten)})"
            + (result.FilesSkipped > 0 ? $", {result.FilesSkipped:N0} already there" : "")
            + (failed > 0 ? $", {failed:N0} failed" : "")
            + (result.DiskIsFull ? ", and stopped at the full disk" : ""));
    }
}

using System.CommandLine;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Extraction;
using XciMount.Faults;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class ExtractCommand : ImageCommand
{
    private readonly Argument<string?> _destination;
    private readonly Argument<string[]> _patterns = new("PATH") { Arity = ArgumentArity.ZeroOrMore };

    public ExtractCommand() : base(
        "extract",
        "Copy files out of an image",
        "IMAGE DEST [PATH or GLOB...]",
        "xcimount extract --view titles game.xci out",
        "xcimount extract --view titles game.xci out \"*/romfs/**/*.txt\"")
    {
        _destination = AddOperand("DEST");
        Arguments.Add(_patterns);
        AddSwitch("--force", "Overwrite files that differ");
    }

    public override string Details =>
        "Each match keeps its path below DEST. In a glob, * and ? match within a name and ** matches any folders; brackets are plain. "
        + "A second run skips what is done.";

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        ReadOptions(arguments);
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

        using ImageTree tree = OpenTree(arguments);
        ExtractResult result = ProgressDisplay.Run("extracting", "Run the same command again to carry on.", (progress, cancellation) =>
            Extractor.Extract(tree, destination, patterns, IsSet(arguments, "force"), progress, cancellation));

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
        return Failures.WorstOf(failures.Select(failure => failure.Kind));
    }
}

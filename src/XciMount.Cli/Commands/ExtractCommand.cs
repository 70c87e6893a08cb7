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
    private readonly Option<bool> _force;

    public ExtractCommand() : base(
        "extract",
        "Copy files out of an image",
        "IMAGE DEST [PATH or GLOB...]",
        "xcimount extract --view titles game.xci out",
        "xcimount extract --view titles game.xci out \"*/romfs/**/*.txt\"")
    {
        _destination = AddOperand("DEST");
        Arguments.Add(_patterns);
        _force = AddSwitch("--force", "Overwrite files that differ");
    }

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        ReadOptions(arguments);
        string destination = Require(arguments, _destination);
        using ImageTree tree = OpenTree(arguments);
        ExtractResult result = ProgressDisplay.Run("extracting", (progress, cancellation) =>
            Extractor.Extract(tree, destination, arguments.GetValue(_patterns) ?? [], arguments.GetValue(_force), progress, cancellation));

        Messages.Warn(result.Warnings);
        Problem[] failures = [.. result.Unreadable, .. result.Unwritten];
        foreach (Problem failure in failures)
        {
            foreach (string path in failure.Paths.DefaultIfEmpty(destination))
            {
                Messages.Error($"{path}: {failure.Cause}. {failure.Remedy}");
            }
        }

        int failed = failures.Sum(failure => failure.Paths.Count);
        Messages.Note($"extracted {Sizes.Count(result.FilesWritten, "file")} ({Sizes.Format(result.BytesWritten)})"
            + (result.FilesSkipped > 0 ? $", {result.FilesSkipped:N0} already there" : "")
            + (failed > 0 ? $", {failed:N0} failed" : ""));
        return Failures.WorstOf(failures.Select(failure => failure.Kind));
    }
}

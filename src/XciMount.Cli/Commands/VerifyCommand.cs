using System.CommandLine;
using Microsoft.Extensions.Logging;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Verification;

namespace XciMount.Cli.Commands;

internal sealed class VerifyCommand : ImageCommand
{
    public VerifyCommand() : base(
        "verify",
        "Check every hash and signature of an image",
        "IMAGE",
        "xcimount verify game.xci",
        "xcimount verify --json --with base.xci update.nsp") => AddSwitch("--json", "Print JSON");

    public override string Details =>
        "The status is 5 for damage, and 4 if a missing or wrong key left content unchecked. Signatures are checked where the key file "
        + "has their modulus. -v lists every check.";

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        ImageOptions options = ReadOptions(arguments);
        VerifyReport report = ProgressDisplay.Run("verifying", "The image has not been verified.", (progress, cancellation) =>
            Verifier.Verify(options, progress, cancellation));
        if (IsSet(arguments, "json"))
        {
            StandardStreams.WriteJson(Json.Write(report));
        }
        else
        {
            foreach (string line in Lines(report))
            {
                StandardStreams.Output.WriteLine(Printable.Escape(line));
            }
        }

        return report.Damaged > 0 ? ExitStatus.Damaged : report.LacksKeys ? ExitStatus.Key : ExitStatus.Success;
    }

    private static IEnumerable<string> Lines(VerifyReport report)
    {
        bool listsAll = Messages.Threshold <= LogLevel.Debug;
        foreach (Check check in report.Checks.Where(check => listsAll || check.Outcome == Outcome.Damaged))
        {
            string detail = check.Detail is null ? "" : $": {check.Detail}";
            yield return $"{Json.NameOf(check.Outcome)}: {Json.NameOf(check.Kind)}{Where(check)}{detail}";
        }

        foreach (string path in report.DamagedFiles)
        {
            yield return $"damaged file: {(path.Length == 0 ? "." : path)}";
        }

        foreach (IGrouping<(CheckKind Kind, string? Detail), Check> like in report.Checks
            .Where(check => !listsAll && check.Outcome == Outcome.Unchecked)
            .GroupBy(check => (check.Kind, check.Detail)))
        {
            string places = like.Count() == 1 ? Where(like.First()) : $" in {like.Count():N0} places";
            yield return $"unchecked: {Json.NameOf(like.Key.Kind)}{places}: {like.Key.Detail}";
        }

        yield return $"{report.Good:N0} good, {report.Damaged:N0} damaged, {report.Unchecked:N0} unchecked.";
        yield return report.Damaged > 0 ? "Copy or dump the image again; --no-verify salvages what is left."
            : report.LacksKeys ? "A key is missing or wrong: 'xcimount info' says what to do."
            : "No damage was found in what could be checked.";
    }

    private static string Where(Check check) => check.Path.Length == 0 ? "" : $" of {check.Path}";
}

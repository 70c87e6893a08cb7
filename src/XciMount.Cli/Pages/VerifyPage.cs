using XciMount.Cli.Output;
using XciMount.Dats;
using XciMount.Reports;

namespace XciMount.Cli.Pages;

/// <summary>The lines that verify prints. They may quote an image or a DAT, and are not yet escaped.</summary>
/// <param name="hasDats">Whether the images were looked up.</param>
internal sealed class VerifyPage(bool hasDats)
{
    private const string Indent = "            ";

    public IEnumerable<string> Of(string name, VerifyReport report)
    {
        static bool IsListed(Check check) => Messages.IsVerbose || check.Outcome == Outcome.Damaged;

        foreach (Check check in report.Checks.Where(IsListed))
        {
            // "Damaged" is a verdict, and a check also fails in a dump that is only cut off.
            bool isOnlyFailed = check.Outcome == Outcome.Damaged && report.Verdict != Verdict.Damaged;
            string outcome = isOnlyFailed ? "failed" : Json.NameOf(check.Outcome);
            string detail = check.Detail is null ? "" : $": {check.Detail}";
            yield return $"{outcome}: {Json.NameOf(check.Kind)}{Where(check)}{detail}";
        }

        string fileState = report.Verdict == Verdict.Damaged ? "damaged" : "unreadable";
        foreach (string path in report.DamagedFiles)
        {
            yield return $"{fileState} file: {(path.Length == 0 ? "." : path)}";
        }

        foreach (string line in Messages.IsVerbose ? [] : Folded(report.Checks))
        {
            yield return line;
        }

        string failed = report.Verdict == Verdict.Incomplete ? "failed" : "damaged";
        yield return $"{report.Good:N0} good, {report.Damaged:N0} {failed}, {report.Unchecked:N0} unchecked.";
        yield return report.Advice;
        if (hasDats)
        {
            yield return Describe(report.Dat);
        }

        yield return $"{name}: {Json.NameOf(report.Verdict)}";
    }

    /// <summary>For one image of a library.</summary>
    public IEnumerable<string> Of(ImageVerdict image)
    {
        yield return $"{Json.NameOf(image.Verdict).PadRight(Indent.Length)}{image.Path}";
        foreach (string line in image.Verdict < Verdict.Converted ? Wrapping.Lines(Indent, image.Advice) : [])
        {
            yield return line;
        }

        foreach (string path in Messages.IsVerbose ? image.DamagedFiles : [])
        {
            yield return Indent + path;
        }

        if (hasDats)
        {
            yield return Indent + Describe(image.Dat);
        }
    }

    public IEnumerable<string> CountsOf(LibraryVerifyReport report)
    {
        int CountOf(Verdict verdict) => report.Images.Count(image => image.Verdict == verdict);

        IEnumerable<string> counts = Enum.GetValues<Verdict>().Reverse()
            .Select(verdict => $"{CountOf(verdict):N0} {Json.NameOf(verdict)}");
        yield return $"{Sizes.Count(report.Images.Count, "image")}: {string.Join(", ", counts)}.";
        if (hasDats)
        {
            int matched = report.Images.Count(image => image.Dat is not null);
            yield return $"{matched:N0} in the DAT, {report.Images.Count - matched:N0} not.";
        }
    }

    private static IEnumerable<string> Folded(IReadOnlyList<Check> checks)
    {
        IEnumerable<Check> notable = checks
            .Where(check => check.Outcome is Outcome.Unchecked or Outcome.Converted && !IsUncheckedSignature(check));
        foreach (IGrouping<(Outcome Outcome, CheckKind Kind, string? Detail), Check> like
            in notable.GroupBy(check => (check.Outcome, check.Kind, check.Detail)))
        {
            string places = like.Count() == 1 ? Where(like.First()) : $" in {like.Count():N0} places";
            yield return $"{Json.NameOf(like.Key.Outcome)}: {Json.NameOf(like.Key.Kind)}{places}: {like.Key.Detail}";
        }

        if (checks.Count(IsUncheckedSignature) is > 0 and int count)
        {
            string signatures = Sizes.Count(count, "signature");
            yield return $"unchecked: {signatures}, as is usual: key files rarely hold the public keys";
        }
    }

    private static bool IsUncheckedSignature(Check check) => check.Outcome == Outcome.Unchecked
        && check.Kind is CheckKind.CardSignature or CheckKind.CertificateSignature or CheckKind.SecondHeaderSignature
            or CheckKind.HeaderCertificateSignature or CheckKind.NcaSignature or CheckKind.ProgramSignature;

    private static string Describe(DatMatch? match)
    {
        if (match is null)
        {
            return "Not in the DAT.";
        }

        string form = match.Form switch
        {
            DatForm.Stored => "as stored",
            DatForm.Plain => "unpacked",
            DatForm.NoIntro => "in No-Intro's form",
            _ => "as a FullXCI",
        };
        return $"In the DAT, {form}: {match.Game}";
    }

    private static string Where(Check check) => check.Path.Length == 0 ? "" : $" of {check.Path}";
}

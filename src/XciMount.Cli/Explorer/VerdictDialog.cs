using System.Runtime.Versioning;
using System.Text.Json;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Shell;

namespace XciMount.Cli.Explorer;

/// <summary>The result of "Verify", from the command's JSON.</summary>
[SupportedOSPlatform("windows")]
internal static class VerdictDialog
{
    /// <param name="warnings">What the command has said besides.</param>
    public static Dialog Of(string name, string json, IReadOnlyList<string> warnings)
    {
        using JsonDocument document = JsonDocument.Parse(json);
        JsonElement report = document.RootElement;
        return report.TryGetProperty("images", out JsonElement images)
            ? OfLibrary(name, report, [.. images.EnumerateArray()], warnings)
            : OfImage(name, report, warnings);
    }

    private static Dialog OfImage(string name, JsonElement report, IReadOnlyList<string> warnings)
    {
        string[] files = [.. report.GetProperty("damagedFiles").EnumerateArray().Select(TextOf)];
        string heading = $"{name} is {Json.NameOf(VerdictOf(report))}";
        return new Dialog(SeverityOf(report), heading, DialogText.Of([AdviceOf(report), .. warnings]))
        {
            Details = files.Length > 0 ? $"Affected files:\n{DialogText.OfList(files)}" : null,
        };
    }

    // Only the dumps that need a look are named, the worst first.
    private static Dialog OfLibrary(string name, JsonElement report, JsonElement[] images, IReadOnlyList<string> warnings)
    {
        JsonElement[] sorted = [.. images.OrderBy(VerdictOf)];
        IEnumerable<string> counts = sorted.CountBy(VerdictOf).Select(count => $"{count.Value:N0} {Json.NameOf(count.Key)}");
        string[] findings =
        [
            .. sorted.Where(image => VerdictOf(image) < Verdict.Converted).Select(image =>
                $"\"{TextOf(image.GetProperty("path"))}\" is {Json.NameOf(VerdictOf(image))}. {AdviceOf(image)}"),
            .. warnings,
        ];
        string text = findings.Length > 0 ? DialogText.Of(findings) : "No damage was found in any dump.";
        return new Dialog(SeverityOf(report), $"{name}: {string.Join(", ", counts)}", text);
    }

    private static Severity SeverityOf(JsonElement report) => VerdictOf(report) switch
    {
        Verdict.Damaged or Verdict.Incomplete => Severity.Error,
        Verdict.Locked => Severity.Warning,
        _ => Severity.Plain,
    };

    private static Verdict VerdictOf(JsonElement report) =>
        Enum.Parse<Verdict>(TextOf(report.GetProperty("verdict")), ignoreCase: true);

    private static string AdviceOf(JsonElement report) => TextOf(report.GetProperty("advice"));

    private static string TextOf(JsonElement text) => Printable.Escape(text.GetString()!);
}

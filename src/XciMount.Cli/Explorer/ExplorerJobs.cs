using System.Runtime.Versioning;
using XciMount.Shell;

namespace XciMount.Cli.Explorer;

/// <summary>"Extract here" and "Verify", which need no driver: a dialog of progress, then one with the result.</summary>
[SupportedOSPlatform("windows")]
internal static class ExplorerJobs
{
    private const string OpenFolder = "&Open the folder";

    // The counts, and what they mean.
    private const int VerifySummaryLines = 2;

    public static ExitStatus Extract(ExplorerRequest request)
    {
        // The default view would hold each title's files twice.
        string destination = DestinationOf(request.Image!);
        using WindowedCommand command = new(["extract", "--view", "titles", .. request.Options, request.Image!, destination]);
        if (!command.WaitBehindDialog($"Extracting {request.ImageName}"))
        {
            return ExitStatus.Interrupted;
        }

        ExitStatus status = command.Ended.Result;
        bool hasFolder = Directory.Exists(destination);
        string summary = command.LastNote;
        string[] troubles = [.. command.Said.Where(line => line != summary)];
        (Severity severity, string heading) = (status, hasFolder) switch
        {
            (ExitStatus.Success, _) => (troubles.Length > 0 ? Severity.Warning : Severity.Plain, "is extracted"),
            (_, true) => (Severity.Error, "is not fully extracted"),
            _ => (Severity.Error, "cannot be extracted"),
        };
        string text = $"{DialogText.Of(troubles)}\n\n{DialogText.Capitalize(summary)}".Trim();
        Dialog result = new(severity, $"{request.ImageName} {heading}", text);
        if ((hasFolder ? result with { Choices = [OpenFolder], Footer = destination } : result).Show() == OpenFolder)
        {
            Desktop.Open(destination);
        }

        return status;
    }

    public static ExitStatus Verify(ExplorerRequest request)
    {
        using WindowedCommand command = new(["verify", .. request.Options, request.Image!]);
        if (!command.WaitBehindDialog($"Verifying {request.ImageName}"))
        {
            return ExitStatus.Interrupted;
        }

        ExitStatus status = command.Ended.Result;
        string[] report = command.Output.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        (Severity severity, string heading) = (status, HasReport: report.Length > 0) switch
        {
            (ExitStatus.Success, _) => (Severity.Plain, $"No damage was found in {request.ImageName}"),
            (ExitStatus.Key, true) => (Severity.Warning, $"Part of {request.ImageName} is locked, and was not checked"),
            (ExitStatus.Damaged, true) => (Severity.Error, $"Part of {request.ImageName} is damaged or missing"),
            _ => (Severity.Error, $"{request.ImageName} cannot be verified"),
        };
        string summary = string.Join('\n', report.TakeLast(VerifySummaryLines));
        new Dialog(severity, heading, $"{DialogText.Of(command.Said)}\n\n{summary}".Trim())
        {
            Details = report.Length > VerifySummaryLines ? DialogText.OfReport(report[..^VerifySummaryLines]) : null,
        }.Show();
        return status;
    }

    // Beside the image and named after it, unless that name is the image's own or a file's.
    private static string DestinationOf(string image)
    {
        string plain = Path.ChangeExtension(image, null);
        return Directory.Exists(image) || File.Exists(plain) ? $"{image} extracted" : plain;
    }
}

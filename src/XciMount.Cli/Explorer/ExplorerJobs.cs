using System.Runtime.Versioning;
using XciMount.Shell;

namespace XciMount.Cli.Explorer;

/// <summary>"Extract here" and "Verify", which need no driver: a dialog of progress, then one with the result.</summary>
[SupportedOSPlatform("windows")]
internal static class ExplorerJobs
{
    private const string OpenFolder = "&Open the folder";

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
        using WindowedCommand command = new(["verify", "--json", .. request.Options, request.Image!]);
        if (!command.WaitBehindDialog($"Verifying {request.ImageName}"))
        {
            return ExitStatus.Interrupted;
        }

        Dialog result = command.Output is { Length: > 0 } json
            ? VerdictDialog.Of(request.ImageName, json, command.Said)
            : new Dialog(Severity.Error, $"{request.ImageName} cannot be verified", DialogText.Of(command.Said));
        result.Show();
        return command.Ended.Result;
    }

    // Beside the image and named after it, unless that name is the image's own or a file's.
    private static string DestinationOf(string image)
    {
        string plain = Path.ChangeExtension(image, null);
        return Directory.Exists(image) || File.Exists(plain) ? $"{image} extracted" : plain;
    }
}

using System.Runtime.Versioning;
using XciMount.Shell;
using XciMount.WinFsp;

namespace XciMount.Cli.Explorer;

/// <summary>
/// A start from Explorer: asks for what is missing, then runs one of the ordinary commands behind dialogs.
/// </summary>
[SupportedOSPlatform("windows")]
internal static class ExplorerSession
{
    private const string Dumps = "*.xci;*.xcz;*.xc0;*.nsp;*.nsz;*.ns0;*.nca;*.ncz";
    private const string GetWinFsp = "&Get WinFsp";
    private const string ExtractInstead = "&Extract instead";

    public static ExitStatus Run(ExplorerRequest request)
    {
        Launch.CloseOwnConsole();
        return Desktop.Start(() =>
        {
            try
            {
                return Serve(request);
            }
            catch (Exception error)
            {
                (ExitStatus status, string message) = Failures.Describe(error);
                new Dialog(Severity.Error, "XciMount cannot go on", DialogText.Of([message])).Show();
                return status;
            }
        }).Result;
    }

    private static ExitStatus Serve(ExplorerRequest request)
    {
        if ((request.Image ?? FilePicker.Pick("Choose a dump to mount", "Switch dumps", Dumps)) is not { } image)
        {
            return ExitStatus.Interrupted;
        }

        request = request with { Image = image };
        if (request.Verb == ExplorerVerb.Mount && WinFspMount.FindLibraryFault() is { } fault)
        {
            if (!PrefersExtracting(fault.Message))
            {
                return ExitStatus.MountFailed;
            }

            request = request with { Verb = ExplorerVerb.Extract };
        }

        if (KeyPrompt.Complete(request) is not { } complete)
        {
            return ExitStatus.Key;
        }

        return complete.Verb switch
        {
            ExplorerVerb.Mount => ExplorerMount.Run(complete),
            ExplorerVerb.Extract => ExplorerJobs.Extract(complete),
            _ => ExplorerJobs.Verify(complete),
        };
    }

    private static bool PrefersExtracting(string fault)
    {
        string? choice = new Dialog(Severity.Warning, "Mounting needs the free driver WinFsp", DialogText.Of([fault]))
        {
            Choices = [GetWinFsp, ExtractInstead],
            Footer = DialogText.WinFspNotice,
        }.Show();
        if (choice == GetWinFsp)
        {
            Desktop.Open(WinFspMount.Downloads);
        }

        return choice == ExtractInstead;
    }
}

using System.Runtime.Versioning;
using XciMount.Cli.Commands;
using XciMount.Shell;

namespace XciMount.Cli.Explorer;

/// <summary>"Mount", a double-click and a drop: a network drive at a free letter, opened in a window.</summary>
[SupportedOSPlatform("windows")]
internal static class ExplorerMount
{
    public static ExitStatus Run(ExplorerRequest request)
    {
        string[] args = ["mount", "--network", .. request.Options, request.Image!];

        // A second double-click shows the drive that is there already.
        using SingleInstance? instance = SingleInstance.Claim(string.Join('\n', args));
        if (instance is null)
        {
            return ExitStatus.Success;
        }

        TaskCompletionSource<MountedDrive> mounted = new();
        MountCommand.OnMounted = (label, mountPoint) => mounted.SetResult(new MountedDrive(label, mountPoint));
        using WindowedCommand command = new(args);
        if (!command.WaitBehindDialog($"Opening {request.ImageName}", goal: mounted.Task))
        {
            return ExitStatus.Interrupted;
        }

        if (mounted.Task.IsCompleted)
        {
            MountedDrive drive = mounted.Task.Result;
            Desktop.Start(drive.Open);
            instance.OnRepeat(drive.Open);
            DriveIcon.ShowUntilUnmounted(drive, command);
        }

        // While a dialog waits, the user may mend the fault and start again.
        instance.Dispose();
        ExitStatus status = command.Ended.Result;
        if (status != ExitStatus.Success)
        {
            Dialog failure = mounted.Task.IsCompleted
                ? new(Severity.Error, $"{request.ImageName} is no longer mounted", DialogText.Of([command.LastError]))
                : new(Severity.Error, $"{request.ImageName} cannot be mounted", DialogText.Of(command.Said));
            failure.Show();
        }

        return status;
    }
}

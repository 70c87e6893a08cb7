using System.Diagnostics;
using System.Runtime.Versioning;
using XciMount.Cli.Parsing;
using XciMount.Mounting;
using XciMount.Shell;

namespace XciMount.Cli.Explorer;

/// <summary>A mount's icon in the notification area: all that the user has of it, in place of a console.</summary>
[SupportedOSPlatform("windows")]
internal sealed class DriveIcon(MountedDrive drive, WindowedCommand command) : IIconOwner
{
    // A copy of a damaged dump meets many faults. The menu counts them all.
    private static readonly TimeSpan s_betweenNotifications = TimeSpan.FromMinutes(1);

    private long? _lastNotified;

    public string Name => drive.Name;

    public static void ShowUntilUnmounted(MountedDrive drive, WindowedCommand command)
    {
        DriveIcon owner = new(drive, command);
        using NotificationIcon icon = new(owner);
        command.Troubled += trouble => owner.Notify(icon, trouble);
        if (command.Said is [string first, ..])
        {
            owner.Notify(icon, first);
        }
        else
        {
            icon.Notify(Severity.Plain, drive.Name, "To unmount this drive, click the XciMount icon beside the clock.");
        }

        icon.RunUntil(command.Ended);
    }

    public IReadOnlyList<MenuItem> Menu()
    {
        int troubles = command.Said.Count;
        MenuItem[] problems = troubles > 0 ? [new($"&Problems ({troubles:N0})…", ShowProblems)] : [];
        return [new("&Open", drive.Open), new("&Unmount", Unmount), .. problems, new("&About XciMount", ShowAbout)];
    }

    public void OnNotificationClicked()
    {
        Action answer = command.Said.Count > 0 ? ShowProblems : drive.Open;
        answer();
    }

    public void OnClose() => Unmount();

    private static void ShowAbout()
    {
        using StringWriter version = new();
        Help.WriteVersion(version);
        new Dialog(Severity.Plain, "XciMount", version.ToString().Trim()).Show();
    }

    private void Notify(NotificationIcon icon, string trouble)
    {
        if (_lastNotified is not { } last || Stopwatch.GetElapsedTime(last) > s_betweenNotifications)
        {
            _lastNotified = Stopwatch.GetTimestamp();
            icon.Notify(Severity.Warning, $"A problem with {drive.Name}", DialogText.Capitalize(trouble));
        }
    }

    private void ShowProblems() =>
        new Dialog(Severity.Warning, $"Problems with {drive.Name}", DialogText.Of(command.Said)).Show();

    private void Unmount()
    {
        try
        {
            drive.Unmount();
        }
        catch (MountException error)
        {
            new Dialog(Severity.Error, $"{drive.Name} cannot be unmounted", DialogText.Of([error.Message])).Show();
        }
    }
}

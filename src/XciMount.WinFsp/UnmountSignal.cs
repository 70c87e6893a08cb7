using System.Diagnostics;
using System.Runtime.Versioning;
using System.Security.Cryptography;
using System.Text;
using XciMount.Mounting;

namespace XciMount.WinFsp;

/// <summary>
/// Only the process that made a volume can end it. So that process listens on an event named after the mount point, and
/// keeps the event for exactly as long as the volume.
/// </summary>
[SupportedOSPlatform("windows")]
internal sealed class UnmountSignal : IDisposable
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(30);

    private readonly EventWaitHandle _event;
    private readonly RegisteredWaitHandle _listener;

    public UnmountSignal(MountPlace place, Action onSignal)
    {
        _event = new EventWaitHandle(false, EventResetMode.AutoReset, NameOf(place, WindowsProcess.IsElevated));
        _listener = ThreadPool.RegisterWaitForSingleObject(_event, (_, _) => onSignal(), null, Timeout.Infinite, executeOnlyOnce: true);
    }

    /// <summary>Returns once the volume is gone.</summary>
    /// <exception cref="MountException">Nothing listens there, or it did not end.</exception>
    public static void Send(MountPlace place)
    {
        // An elevated console and an ordinary one can each have an X:. One's own comes first.
        bool isElevated = WindowsProcess.IsElevated;
        string name = new[] { NameOf(place, isElevated), NameOf(place, !isElevated) }.FirstOrDefault(name => TrySet(name, place))
            ?? throw new MountException(
                $"xcimount has nothing mounted at {place.Path}",
                "Name the drive or folder that the mount printed, in the same Windows session.");

        for (long start = Stopwatch.GetTimestamp(); EventWaitHandle.TryOpenExisting(name, out EventWaitHandle? signal); Thread.Sleep(20))
        {
            signal.Dispose();
            if (Stopwatch.GetElapsedTime(start) > s_patience)
            {
                throw new MountException(
                    $"the mount at {place.Path} does not end", "End XciMount in Task Manager.");
            }
        }
    }

    public void Dispose()
    {
        _listener.Unregister(null);
        _event.Dispose();
    }

    private static bool TrySet(string name, MountPlace place)
    {
        try
        {
            using EventWaitHandle? signal = EventWaitHandle.TryOpenExisting(name, out EventWaitHandle? found) ? found : null;
            return signal?.Set() ?? false;
        }
        catch (UnauthorizedAccessException)
        {
            throw new MountException(
                $"{place.Path} was mounted by an administrator or another user",
                "Unmount it from such a console, or press Ctrl+C in the mount's window.");
        }
    }

    // Hashed, since an event's name is short and holds no backslash.
    private static string NameOf(MountPlace place, bool isElevated)
    {
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(place.Path.ToUpperInvariant()));
        return $@"Local\XciMount-{(isElevated ? "elevated" : "plain")}-{Convert.ToHexString(hash)}";
    }
}

using System.Security.Cryptography;
using System.Text;
using XciMount.Shell.Native;

namespace XciMount.Shell;

/// <summary>
/// Lets one process of the session do a job. A later one that would do the same job tells the first instead.
/// </summary>
public sealed class SingleInstance : IDisposable
{
    private const int AnyProcess = -1;

    private readonly EventWaitHandle _event;
    private RegisteredWaitHandle? _listener;

    private SingleInstance(EventWaitHandle signal) => _event = signal;

    /// <summary>Null if another process has the job, and has now been told.</summary>
    public static SingleInstance? Claim(string job)
    {
        // Hashed, since an event's name is short and holds no backslash. An elevated process has drives of its own.
        byte[] hash =
            SHA256.HashData(Encoding.UTF8.GetBytes($"{Environment.UserName} {Environment.IsPrivilegedProcess} {job}"));
        EventWaitHandle signal =
            new(false, EventResetMode.AutoReset, $@"Local\XciMount-job-{Convert.ToHexString(hash)}", out bool isFirst);
        if (isFirst)
        {
            return new SingleInstance(signal);
        }

        // Only the process that the user has just started may bring a window to the front.
        _ = User32.AllowSetForegroundWindow(AnyProcess);
        signal.Set();
        signal.Dispose();
        return null;
    }

    /// <summary>Answers each later start from now on, on a thread of its own.</summary>
    public void OnRepeat(Action answer)
    {
        _event.Reset();
        _listener = ThreadPool.RegisterWaitForSingleObject(
            _event, (_, _) => Desktop.Start(answer), null, Timeout.Infinite, executeOnlyOnce: false);
    }

    public void Dispose()
    {
        _listener?.Unregister(null);
        _event.Dispose();
    }
}

using System.Globalization;
using XciMount.Faults;

namespace XciMount.Fuse;

/// <summary>
/// Looks at a thread that waits for the mount. The kernel sends an interrupt for its first signal of any kind, and no
/// more. But a program that was only resized or stopped does not expect EINTR from a file, and it may be killed later.
/// </summary>
internal static class Callers
{
    // SIGINT, SIGQUIT, SIGKILL and SIGTERM. The kernel turns any other signal that is fatal into SIGKILL.
    private const ulong EndingSignals = 1 << (2 - 1) | 1 << (3 - 1) | 1 << (9 - 1) | 1 << (15 - 1);

    /// <summary>
    /// Whether a signal that asks it to end is waiting for the request to return. Null if that cannot be seen.
    /// </summary>
    public static bool? WantsToEnd(int thread)
    {
        try
        {
            return thread == 0 ? null : HasEndingSignal(File.ReadAllLines($"/proc/{thread}/status"));
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return null;
        }
    }

    private static bool HasEndingSignal(string[] status)
    {
        ulong Signals(string field)
        {
            string? line = Array.Find(status, line => line.StartsWith(field, StringComparison.Ordinal));
            return line is null ? 0 : ulong.Parse(line.AsSpan(field.Length), NumberStyles.HexNumber);
        }

        ulong pending = Signals("SigPnd:") | Signals("ShdPnd:");
        return (pending & ~Signals("SigBlk:") & EndingSignals) != 0;
    }
}

using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using XciMount.Faults;
using XciMount.Names;

namespace XciMount.Cli.Output;

/// <summary>Errors, warnings and notes, a line each: to stderr, or to syslog once a daemon has left its caller.</summary>
internal static class Messages
{
    private static readonly Lock s_lock = new();
    private static bool s_usesSyslog;

    public static LogLevel Threshold { get; set; } = LogLevel.Information;

    public static void UseSyslog()
    {
        Posix.OpenLog(Marshal.StringToCoTaskMemUTF8("xcimount"), Posix.LogWithProcessId, Posix.DaemonFacility);
        s_usesSyslog = true;
    }

    public static void Error(string message) => Write(LogLevel.Error, message);

    public static void Warning(string message) => Write(LogLevel.Warning, message);

    public static void Note(string message) => Write(LogLevel.Information, message);

    public static void Detail(string message) => Write(LogLevel.Debug, message);

    /// <summary>One line a problem, and with -v a line for each of its paths.</summary>
    public static void Warn(IEnumerable<Problem> problems)
    {
        foreach (Problem problem in problems)
        {
            Warning(problem.ToString());
            foreach (string path in problem.Paths.Count > 1 ? problem.Paths : [])
            {
                Detail($"  {path}");
            }
        }
    }

    public static void Write(LogLevel level, string message)
    {
        if (level < Threshold)
        {
            return;
        }

        // Any message may quote a name from an image.
        string line = level switch { >= LogLevel.Error => "error: ", LogLevel.Warning => "warning: ", _ => "" } + Printable.Escape(message);
        if (s_usesSyslog)
        {
            Posix.Log(level switch { >= LogLevel.Error => 3, LogLevel.Warning => 4, _ => 6 }, line.Replace("%", "%%"));
            return;
        }

        try
        {
            lock (s_lock)
            {
                StandardStreams.Error.WriteLine(line);
                StandardStreams.Error.Flush();
            }
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // A closed terminal or a full disk must not change what the command does.
        }
    }
}

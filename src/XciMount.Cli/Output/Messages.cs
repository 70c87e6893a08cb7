using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using XciMount.Faults;
using XciMount.Names;

namespace XciMount.Cli.Output;

/// <summary>
/// Errors, warnings and notes, a line each: to stderr, or to syslog once a daemon has left its caller.
/// </summary>
internal static class Messages
{
    private const int ErrorPriority = 3;
    private const int WarningPriority = 4;
    private const int InformationPriority = 6;

    private static readonly Lock s_lock = new();
    private static readonly bool s_isErrorTheJournal = IsErrorTheJournal();
    private static bool s_usesSyslog;

    public static LogLevel Threshold { get; set; } = LogLevel.Information;

    public static bool IsVerbose => Threshold < LogLevel.Information;

    public static bool IsQuiet => Threshold > LogLevel.Information;

    /// <summary>Takes every message in place of stderr, where there is no console. It must not block.</summary>
    public static Action<LogLevel, string>? Listener { get; set; }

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
        string printable = Printable.Escape(message);
        if (Listener is { } listener)
        {
            listener(level, printable);
            return;
        }

        string line =
            level switch { >= LogLevel.Error => "error: ", LogLevel.Warning => "warning: ", _ => "" } + printable;
        int priority = level switch
        {
            >= LogLevel.Error => ErrorPriority,
            LogLevel.Warning => WarningPriority,
            _ => InformationPriority,
        };
        if (s_usesSyslog)
        {
            Posix.Log(priority, line.Replace("%", "%%"));
            return;
        }

        try
        {
            lock (s_lock)
            {
                StandardStreams.Error.WriteLine(s_isErrorTheJournal ? $"<{priority}>{line}" : line);
                StandardStreams.Error.Flush();
            }
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            // A closed terminal or a full disk must not change what the command does.
        }
    }

    // systemd names the stream as DEVICE:INODE. A child inherits the variable even where its stderr goes elsewhere.
    private static bool IsErrorTheJournal() =>
        Environment.GetEnvironmentVariable("JOURNAL_STREAM")?.Split(':') is [_, string inode]
        && new FileInfo("/proc/self/fd/2").LinkTarget is { } target
        && target.EndsWith($":[{inode}]", StringComparison.Ordinal);
}

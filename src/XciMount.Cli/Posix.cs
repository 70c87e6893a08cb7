using System.Runtime.InteropServices;

namespace XciMount.Cli;

/// <summary>What a daemon and a filter need of the C library.</summary>
internal static partial class Posix
{
    public const int ReadWrite = 2;
    public const int MayExecute = 1;
    public const int SetDescriptorFlags = 2;
    public const int CloseOnExec = 1;
    public const int BrokenPipeSignal = 13;
    public const int LogWithProcessId = 1;
    public const int DaemonFacility = 3 << 3;

    private const int ParentDeathSignal = 1;
    private const string Library = "libc";

    /// <summary>
    /// Has the process get a signal when its parent ends. Zero, from the same thread, takes that back.
    /// </summary>
    public static void SetSignalForParentsEnd(int signal) =>
        _ = OperatingSystem.IsLinux() ? ControlProcess(ParentDeathSignal, signal) : 0;

    [LibraryImport(Library, EntryPoint = "getppid")]
    public static partial int ParentProcess();

    [LibraryImport(Library, EntryPoint = "setsid")]
    public static partial int NewSession();

    /// <param name="arguments">Ends with a null.</param>
    [LibraryImport(Library, EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Execute(string path, string?[] arguments);

    [LibraryImport(Library, EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Access(string path, int mode);

    [LibraryImport(Library, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "dup2")]
    public static partial int Duplicate(int from, int to);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "fcntl")]
    public static partial int Control(int descriptor, int command, int argument);

    [LibraryImport(Library, EntryPoint = "write")]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    /// <param name="handler">Zero is the default action.</param>
    [LibraryImport(Library, EntryPoint = "signal")]
    public static partial nint SetSignalHandler(int signal, nint handler);

    /// <param name="name">The library keeps this pointer.</param>
    [LibraryImport(Library, EntryPoint = "openlog")]
    public static partial void OpenLog(nint name, int options, int facility);

    /// <param name="format">Takes no arguments here, so each % in it must be doubled.</param>
    [LibraryImport(Library, EntryPoint = "syslog", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void Log(int priority, string format);

    [LibraryImport(Library, EntryPoint = "prctl")]
    private static partial int ControlProcess(int option, nint argument);
}

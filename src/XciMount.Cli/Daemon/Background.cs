using System.Diagnostics;
using System.IO.Pipes;
using XciMount.Cli.Output;

namespace XciMount.Cli.Daemon;

/// <summary>
/// Leaves a daemon behind. A .NET process cannot fork, so the command starts itself again and waits on a pipe. The two
/// share stderr until the mount is usable, which lets start-up errors reach the caller.
/// </summary>
internal sealed class Background
{
    private const string PipeVariable = "XCIMOUNT_READY_FD";
    private const string CommandVariable = "XCIMOUNT_COMMAND_PID";
    private const string Descriptors = "/proc/self/fd";
    private const int GetDescriptorFlags = 1;
    private const int HangUpSignal = 1;
    private const int InterruptSignal = 2;
    private const int KillSignal = 9;
    private const int TerminationSignal = 15;

    private static readonly int[] s_streams = [0, 1, 2];

    private static bool s_endsWithTheCommand;

    private readonly int _pipe;
    private readonly int[] _inherited;

    private Background(int pipe, int[] inherited) => (_pipe, _inherited) = (pipe, inherited);

    public static bool IsDaemon => InheritedPipe is not null;

    private static int? InheritedPipe =>
        int.TryParse(Environment.GetEnvironmentVariable(PipeVariable), out int pipe) ? pipe : null;

    /// <summary>In the daemon, the line back to the command that started it. Null in any other process.</summary>
    public static Background? Inherit()
    {
        if (InheritedPipe is not { } pipe)
        {
            return null;
        }

        // A shell's & and nohup leave these ignored, to shield a job from the terminal. A daemon has none, and ends on
        // either.
        _ = Posix.SetSignalHandler(HangUpSignal, 0);
        _ = Posix.SetSignalHandler(InterruptSignal, 0);
        EndWithTheCommand();

        // A fusermount3 that stays behind must not keep the command, or its caller, waiting.
        int[] inherited = [.. OpenDescriptors().Where(descriptor => descriptor != pipe && IsInherited(descriptor))];
        foreach (int descriptor in inherited.Append(pipe))
        {
            _ = Posix.Control(descriptor, Posix.SetDescriptorFlags, Posix.CloseOnExec);
        }

        return new Background(pipe, inherited);
    }

    /// <summary>Returns success once the daemon has mounted, or else the status with which it ended.</summary>
    public static ExitStatus StartDaemon()
    {
        OpenClosedStreams();

        // Under the dotnet command, the first argument is the program itself.
        string program = FasterBuild.Find() ?? Environment.ProcessPath!;
        IEnumerable<string> arguments =
            Environment.GetCommandLineArgs().Skip(Path.GetFileName(program) == "dotnet" ? 0 : 1);
        using AnonymousPipeServerStream pipe = new(PipeDirection.In, HandleInheritability.Inheritable);
        ProcessStartInfo start = new(program, arguments);
        start.Environment[PipeVariable] = pipe.GetClientHandleAsString();
        start.Environment[CommandVariable] = $"{Environment.ProcessId}";
        start.Environment.Remove("NOTIFY_SOCKET");
        using Process daemon = Process.Start(start)!;
        pipe.DisposeLocalCopyOfClientHandle();
        if (pipe.ReadByte() >= 0)
        {
            return ExitStatus.Success;
        }

        daemon.WaitForExit();
        return daemon.ExitCode is > 0 and <= (int)ExitStatus.MountFailed
            ? (ExitStatus)daemon.ExitCode
            : throw new CommandException(
                ExitStatus.MountFailed,
                $"the daemon ended with status {daemon.ExitCode} before it had mounted. "
                + "Run the mount with -f to see why.");
    }

    /// <summary>From here on the command's end lets a daemon unmount first. For the main thread.</summary>
    public static void ExpectMount()
    {
        if (s_endsWithTheCommand)
        {
            Posix.SetSignalForParentsEnd(TerminationSignal);
        }
    }

    /// <summary>Lets go of the caller's session, folder and streams, and lets the command return.</summary>
    public void Detach()
    {
        Posix.SetSignalForParentsEnd(0);

        // Only now: an automounter lets just its own process group at the mount point.
        _ = Posix.NewSession();
        Directory.SetCurrentDirectory("/");
        Messages.UseSyslog();
        StandardStreams.CloseError();

        // The console keeps a copy of stdout from the first message on. A mount point named /dev/fd/N stays in use.
        int[] held =
        [
            .. _inherited.Where(descriptor => TargetOf(descriptor) != "/dev/fuse"),
            .. OpenDescriptors().Where(descriptor => IsCopy(descriptor, 1) || IsCopy(descriptor, 2)),
        ];
        int nothing = Posix.Open("/dev/null", Posix.ReadWrite);
        foreach (int descriptor in held.Concat(s_streams))
        {
            _ = Posix.Duplicate(nothing, descriptor);
        }

        _ = nothing > 2 ? Posix.Close(nothing) : 0;
        _ = Posix.Write(_pipe, [1], 1);
        _ = Posix.Close(_pipe);
    }

    // Or a command that is ended during a slow start would leave a mount to appear later, when nobody expects it.
    // Only SIGKILL reaches a thread that waits for a stalled drive, and there is nothing to clear up yet.
    private static void EndWithTheCommand()
    {
        Posix.SetSignalForParentsEnd(KillSignal);
        s_endsWithTheCommand = true;
        string? command = Environment.GetEnvironmentVariable(CommandVariable);
        if (command is not null && command != $"{Posix.ParentProcess()}")
        {
            throw new OperationCanceledException();
        }
    }

    private static IEnumerable<int> OpenDescriptors()
    {
        string[] paths = Directory.Exists(Descriptors) ? Directory.GetFileSystemEntries(Descriptors) : [];
        return paths
            .Select(path => int.Parse(Path.GetFileName(path)))
            .Where(descriptor => !s_streams.Contains(descriptor) && TargetOf(descriptor) is not null);
    }

    // The runtime opens everything to be closed on exec, so what lacks that flag is the caller's: a pipe, a lock, a
    // log. Without Native AOT it also keeps a copy of stdin.
    private static bool IsInherited(int descriptor) =>
        Posix.Control(descriptor, GetDescriptorFlags, 0) == 0 || IsCopy(descriptor, 0);

    // The runtime's own source of random bytes must stay, even where a stream comes from there too.
    private static bool IsCopy(int descriptor, int stream) =>
        TargetOf(descriptor) is var target and not "/dev/urandom" && target == TargetOf(stream);

    private static string? TargetOf(int descriptor) => new FileInfo($"{Descriptors}/{descriptor}").LinkTarget;

    // Else a file of the daemon's would get a stream's number, and be replaced when it detaches.
    private static void OpenClosedStreams()
    {
        int nothing;
        do
        {
            nothing = Posix.Open("/dev/null", Posix.ReadWrite);
        }
        while (nothing is >= 0 and <= 2);

        _ = Posix.Close(nothing);

        // The runtime may have taken one for itself, to be closed on exec.
        foreach (int stream in s_streams)
        {
            _ = Posix.Control(stream, Posix.SetDescriptorFlags, 0);
        }
    }
}

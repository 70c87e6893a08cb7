using System.Diagnostics;
using System.IO.Pipes;
using XciMount.Cli.Output;

namespace XciMount.Cli.Daemon;

/// <summary>
/// Leaves a daemon behind. A .NET process cannot fork, so the command starts itself again and waits on a pipe. The two share
/// stderr until the mount is usable, which lets start-up errors reach the caller.
/// </summary>
internal sealed class Background
{
    private const string PipeVariable = "XCIMOUNT_READY_FD";

    private readonly int _pipe;

    private Background(int pipe) => _pipe = pipe;

    /// <summary>In the daemon, the line back to the command that started it. Null in any other process.</summary>
    public static Background? Inherit()
    {
        if (!int.TryParse(Environment.GetEnvironmentVariable(PipeVariable), out int pipe))
        {
            return null;
        }

        // A fusermount3 that stays behind must not keep the command waiting.
        _ = Posix.Control(pipe, Posix.SetDescriptorFlags, Posix.CloseOnExec);
        return new Background(pipe);
    }

    /// <summary>Returns success once the daemon has mounted, or else the status with which it ended.</summary>
    public static ExitStatus StartDaemon()
    {
        // Under the dotnet command, the first argument is the program itself.
        string program = Environment.ProcessPath!;
        IEnumerable<string> arguments = Environment.GetCommandLineArgs().Skip(Path.GetFileName(program) == "dotnet" ? 0 : 1);
        using AnonymousPipeServerStream pipe = new(PipeDirection.In, HandleInheritability.Inheritable);
        ProcessStartInfo start = new(program, arguments) { Environment = { [PipeVariable] = pipe.GetClientHandleAsString() } };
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
            : throw new CommandException(ExitStatus.MountFailed, $"the daemon ended with status {daemon.ExitCode} before it had mounted. Run the mount with -f to see why.");
    }

    /// <summary>Lets go of the caller's session, folder and streams, and lets the command return.</summary>
    public void Detach()
    {
        // Only now: an automounter lets just its own process group at the mount point.
        _ = Posix.NewSession();
        Directory.SetCurrentDirectory("/");
        Messages.UseSyslog();
        StandardStreams.CloseError();
        int nothing = Posix.Open("/dev/null", Posix.ReadWrite);
        for (int stream = 0; stream <= 2; stream++)
        {
            _ = Posix.Duplicate(nothing, stream);
        }

        _ = nothing > 2 ? Posix.Close(nothing) : 0;
        _ = Posix.Write(_pipe, [1], 1);
        _ = Posix.Close(_pipe);
    }
}

using XciMount.Dats;
using XciMount.Faults;
using XciMount.Mounting;

namespace XciMount.Cli;

/// <summary>Scripts depend on these numbers.</summary>
internal enum ExitStatus
{
    Success = 0,
    Failure = 1,
    Usage = 2,
    NotAnImage = 3,
    Key = 4,
    Damaged = 5,
    MountFailed = 6,
    NotInDat = 7,

    // What a shell reports for a process that SIGHUP, SIGINT or SIGTERM ended.
    HungUp = 129,
    Interrupted = 130,
    Terminated = 143,
}

/// <summary>The command failed for a reason that is neither the image's nor the mount's.</summary>
internal sealed class CommandException(ExitStatus status, string message) : Exception(message)
{
    public ExitStatus Status => status;
}

/// <summary>The one place where exceptions become messages and statuses.</summary>
internal static class Failures
{
    public static (ExitStatus Status, string Message) Describe(Exception error) => error switch
    {
        CommandException command => (command.Status, error.Message),
        ImageException fault => (StatusOf(fault.Kind), error.Message),
        DatException => (ExitStatus.Failure, error.Message),
        MountException mount => (mount.IsUsageError ? ExitStatus.Usage : ExitStatus.MountFailed, error.Message),
        OperationCanceledException => (ExitStatus.Interrupted, "interrupted."),
        IOException or UnauthorizedAccessException =>
            (ExitStatus.Failure, $"the output cannot be written: {FileErrors.Describe(error)}. Check where it goes."),
        OutOfMemoryException => (ExitStatus.Failure, "out of memory. Lower --cache-size."),
        _ => (ExitStatus.Failure,
            $"internal error: {error.GetType().Name}: {error.Message} Please report it, with the output of 'xcimount info'."),
    };

    /// <summary>
    /// For a command that carried on past faults. A missing key counts only if nothing else went wrong, and damage only if
    /// all that could be read was written.
    /// </summary>
    public static ExitStatus WorstOf(IEnumerable<FaultKind> faults) => faults
        .Select(StatusOf)
        .OrderByDescending(status => status switch { ExitStatus.Key => 0, ExitStatus.Damaged => 1, _ => 2 })
        .FirstOrDefault(ExitStatus.Success);

    private static ExitStatus StatusOf(FaultKind kind) => kind switch
    {
        FaultKind.NotAnImage => ExitStatus.NotAnImage,
        FaultKind.Key => ExitStatus.Key,
        FaultKind.Output => ExitStatus.Failure,
        _ => ExitStatus.Damaged,
    };
}

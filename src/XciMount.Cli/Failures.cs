using XciMount.Dats;
using XciMount.Faults;
using XciMount.Mounting;

namespace XciMount.Cli;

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
            $"internal error: {error.GetType().Name}: {error.Message} "
            + "Please report it, with the output of 'xcimount info'."),
    };

    /// <summary>
    /// For a command that carried on past faults. A missing key counts only if nothing else went wrong, and damage only
    /// if all that could be read was written.
    /// </summary>
    public static ExitStatus WorstOf(IEnumerable<FaultKind> faults) =>
        faults.Select(StatusOf).OrderByDescending(SeverityOf).FirstOrDefault(ExitStatus.Success);

    private static int SeverityOf(ExitStatus status) => status switch
    {
        ExitStatus.Key => 0,
        ExitStatus.Damaged => 1,
        _ => 2,
    };

    private static ExitStatus StatusOf(FaultKind kind) => kind switch
    {
        FaultKind.NotAnImage => ExitStatus.NotAnImage,
        FaultKind.Key => ExitStatus.Key,
        FaultKind.Output => ExitStatus.Failure,
        _ => ExitStatus.Damaged,
    };
}

namespace XciMount.Cli;

/// <summary>The command failed for a reason that is neither the image's nor the mount's.</summary>
internal sealed class CommandException(ExitStatus status, string message) : Exception(message)
{
    public ExitStatus Status => status;
}

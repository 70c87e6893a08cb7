using XciMount.Cli.Output;
using XciMount.Cli.Parsing;

namespace XciMount.Cli;

/// <summary>One run of a command line. Whatever ends it becomes a message and a status.</summary>
internal static class Invocation
{
    public static ExitStatus Run(string[] args)
    {
        try
        {
            SystemPaths.RequireUtf8(args);
            return CommandLine.Run(args);
        }
        catch (Exception error)
        {
            (ExitStatus status, string message) = Failures.Describe(error);
            Messages.Error(message);
            return status;
        }
    }
}

using XciMount.Cli;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;

try
{
    FasterBuild.HandOver(args);
    return (int)CommandLine.Run(args);
}
catch (Exception error)
{
    (ExitStatus status, string message) = Failures.Describe(error);
    Messages.Error(message);
    return (int)status;
}

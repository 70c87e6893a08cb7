using XciMount.Cli;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;

ExitStatus status;
try
{
    SystemPaths.RequireUtf8(args);
    FasterBuild.HandOver(args);
    status = CommandLine.Run(args);
}
catch (Exception error)
{
    (status, string message) = Failures.Describe(error);
    Messages.Error(message);
}

ExplorerWindow.HoldAfterFailure(args, status);
return (int)status;

using XciMount.Cli;
using XciMount.Cli.Explorer;
using XciMount.Cli.Output;

if (OperatingSystem.IsWindows() && ExplorerRequest.Recognize(args) is { } request)
{
    return (int)ExplorerSession.Run(request);
}

ExitStatus status = Invocation.Run(args);
ExplorerWindow.HoldAfterFailure(args, status);
return (int)status;

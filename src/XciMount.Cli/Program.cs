using System.Runtime;
using XciMount.Cli;
using XciMount.Cli.Explorer;
using XciMount.Cli.Output;

// No thread of ours should wait for a collector thread, and an idle daemon should stay small.
GCSettings.LatencyMode = GCLatencyMode.Batch;

if (OperatingSystem.IsWindows() && ExplorerRequest.Recognize(args) is { } request)
{
    return (int)ExplorerSession.Run(request);
}

ExitStatus status = Invocation.Run(args);
ExplorerWindow.HoldAfterFailure(args, status);
return (int)status;

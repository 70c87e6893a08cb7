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

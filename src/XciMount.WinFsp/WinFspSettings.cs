namespace XciMount.WinFsp;

/// <summary>Where and how to mount.</summary>
/// <param name="MountPoint">A drive, or a folder that does not exist yet. Null and *: take a free letter.</param>
/// <param name="Options">Each -o option for the mount.</param>
public sealed record WinFspSettings(string? MountPoint, IReadOnlyList<string> Options)
{
    /// <summary>
    /// The option that makes the drive a network one, whose files have a real path that programs can ask for.
    /// </summary>
    public const string NetworkOption = "network";

    public bool SingleThreaded { get; init; }

    internal bool IsNetwork => Options.Contains(NetworkOption);

    internal bool AdmitsEveryone => Options.Contains("allow_other");

    internal bool LogsRequests => Options.Contains("debug");

    internal string? UnknownOption =>
        Options.FirstOrDefault(option => option is not ("ro" or "debug" or "allow_other" or NetworkOption));
}

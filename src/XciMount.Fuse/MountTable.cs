namespace XciMount.Fuse;

/// <param name="Device">Major and minor number, as in 0:52.</param>
/// <param name="Root">The folder of the file system that is shown: / unless this is a bind of a part.</param>
internal sealed record MountEntry(string Device, string Root, string MountPoint, string Type)
{
    public bool IsWhole => Root == "/";

    public bool IsAutomounter => Type == "autofs";

    public bool IsOurs => Type == $"fuse.{MountTable.Subtype}";

    public bool IsFuse => Type.StartsWith("fuse", StringComparison.Ordinal);
}

/// <summary>The kernel's list of this process's mounts, which can be read without touching any of them.</summary>
internal static class MountTable
{
    public const string Subtype = "xcimount";

    private const string Path = "/proc/self/mountinfo";

    /// <summary>The uppermost mount at a real path, if any.</summary>
    public static MountEntry? At(string realPath) => Read().LastOrDefault(mount => mount.MountPoint == realPath);

    public static string[] OurPlaces() => [.. Read().Where(mount => mount.IsOurs).Select(mount => mount.MountPoint)];

    /// <summary>Each place where a file system is the uppermost mount.</summary>
    public static string[] PlacesOf(string device) => [.. Read()
        .GroupBy(mount => mount.MountPoint)
        .Where(stack => stack.Last().Device == device)
        .Select(stack => stack.Key)];

    /// <summary>How often a file system is mounted, binds included.</summary>
    public static int CountOf(string device) => Read().Count(mount => mount.Device == device);

    public static IEnumerable<MountEntry> Parse(string table) => table.Split('\n')
        .Select(line => line.Split(' '))
        .Where(fields => fields.Length > 6)
        .Select(fields => new MountEntry(
            Device: fields[2],
            Root: Unescape(fields[3]),
            MountPoint: Unescape(fields[4]),
            Type: fields[Array.IndexOf(fields, "-", 6) + 1]));

    private static IEnumerable<MountEntry> Read() => Parse(File.Exists(Path) ? File.ReadAllText(Path) : "");

    private static string Unescape(string field) =>
        field.Replace(@"\040", " ").Replace(@"\011", "\t").Replace(@"\012", "\n").Replace(@"\134", @"\");
}

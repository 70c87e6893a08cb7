namespace XciMount.Fuse;

/// <param name="Device">Major and minor number, as in 0:52.</param>
internal sealed record MountEntry(string Device, string Type)
{
    public bool IsOurs => Type == $"fuse.{MountTable.Subtype}";

    public bool IsFuse => Type.StartsWith("fuse", StringComparison.Ordinal);
}

/// <summary>The kernel's list of this process's mounts, which can be read without touching any of them.</summary>
internal static class MountTable
{
    public const string Subtype = "xcimount";

    private const string Path = "/proc/self/mountinfo";

    /// <summary>The uppermost mount at a real path, if any.</summary>
    public static MountEntry? At(string realPath)
    {
        string escaped = realPath.Replace(@"\", @"\134").Replace(" ", @"\040").Replace("\t", @"\011").Replace("\n", @"\012");
        return (File.Exists(Path) ? File.ReadAllText(Path) : "").Split('\n')
            .Select(line => line.Split(' '))
            .Where(fields => fields.Length > 6 && fields[4] == escaped)
            .Select(fields => new MountEntry(fields[2], fields[Array.IndexOf(fields, "-", 6) + 1]))
            .LastOrDefault();
    }
}

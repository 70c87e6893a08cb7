using XciMount.Names;

namespace XciMount.Libraries;

/// <summary>Which image or library to open, and how to show it.</summary>
public sealed record ImageOptions(string Path)
{
    public const long DefaultCacheSize = 64 << 20;

    /// <summary>Further images that hold an update, DLC or the base, and folders in which to look for such.</summary>
    public IReadOnlyList<string> With { get; init; } = [];

    /// <summary>Null searches the default places.</summary>
    public string? KeysPath { get; init; }

    /// <summary>Null looks for title.keys beside the key file.</summary>
    public string? TitleKeysPath { get; init; }

    /// <summary>Null is the card view for an image, and the titles view for a library.</summary>
    public View? View { get; init; }

    /// <summary>The update to apply in place of the newest, as the user named it.</summary>
    public string? GameVersion { get; init; }

    /// <summary>Reads a folder as a library even if it opens as one split dump.</summary>
    public bool ForcesLibrary { get; init; }

    /// <summary>Where the indexes of libraries are kept. Null keeps none.</summary>
    public string? IndexFolder { get; init; }

    /// <summary>The full paths of folders that a scan must not touch, such as the mount point.</summary>
    public IReadOnlyCollection<string> Skipped { get; init; } = [];

    /// <summary>Told, from any thread, how many of a library's new files have been read, and of how many.</summary>
    public Action<int, int>? OnScan { get; init; }

    public bool Verify { get; init; } = true;

    public long CacheSize { get; init; } = DefaultCacheSize;

    /// <summary>For Linux: the cache takes its memory as one block of large pages, which are cheaper to fill.</summary>
    public bool UsesLargePages { get; init; }

    public NameStyle NameStyle { get; init; } = OperatingSystem.IsWindows() ? NameStyle.Windows : NameStyle.Posix;

    /// <summary>Makes a missing key file or a wrong header key a problem instead of an error.</summary>
    public bool KeysAreOptional { get; init; }
}

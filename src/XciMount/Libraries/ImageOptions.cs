using XciMount.Names;

namespace XciMount.Libraries;

public enum View
{
    Card,
    Titles,
    Sections,
    Raw,
}

/// <summary>Which image to open, and how to show it.</summary>
public sealed record ImageOptions(string Path)
{
    public const long DefaultCacheSize = 64 << 20;

    /// <summary>Further images that hold an update, DLC or the base.</summary>
    public IReadOnlyList<string> With { get; init; } = [];

    /// <summary>Null searches the default places.</summary>
    public string? KeysPath { get; init; }

    /// <summary>Null looks for title.keys beside the key file.</summary>
    public string? TitleKeysPath { get; init; }

    public View View { get; init; }

    public bool Verify { get; init; } = true;

    public long CacheSize { get; init; } = DefaultCacheSize;

    /// <summary>Asks the system for large pages at an address, for a length. They make the cache cheaper to fill.</summary>
    public Action<nint, nint>? AdviseLargePages { get; init; }

    public NameStyle NameStyle { get; init; } = OperatingSystem.IsWindows() ? NameStyle.Windows : NameStyle.Posix;

    /// <summary>Makes a missing key file or a wrong header key a problem instead of an error.</summary>
    public bool KeysAreOptional { get; init; }
}

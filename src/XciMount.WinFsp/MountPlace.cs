namespace XciMount.WinFsp;

/// <summary>A drive or folder, spelled as WinFsp needs it: a trailing backslash would crash the DLL.</summary>
/// <param name="Text">X:, a full path, or either behind the prefix that asks for the Mount Manager.</param>
internal sealed record MountPlace(string Text)
{
    private const string ManagerPrefix = @"\\.\";

    /// <summary>The Mount Manager shows a drive to every user, and needs administrator rights.</summary>
    public bool UsesMountManager => Text.StartsWith(ManagerPrefix, StringComparison.Ordinal);

    /// <summary>As programs name it.</summary>
    public string Path => UsesMountManager ? Text[ManagerPrefix.Length..] : Text;

    public bool IsDrive => IsLetter(Path);

    /// <summary>Null for no place in particular, which means any free letter.</summary>
    /// <param name="toFullPath">Resolves a folder's path as Windows does.</param>
    public static MountPlace? Parse(string? typed, Func<string, string> toFullPath)
    {
        // Windows reads the end of "C:\My games\" as an escaped quotation mark.
        string text = (typed ?? "").TrimEnd('"').Replace('/', '\\');
        if (text.Length == 0 || text.TrimEnd('\\') == "*:")
        {
            return null;
        }

        string prefix = text is ['\\', '\\', '.', '\\', _, ':', ..] ? ManagerPrefix : "";

        // To WinFsp the prefix of a long path would mean the Mount Manager as well.
        string path = text is ['\\', '\\', '.' or '?', '\\', _, ':', ..] ? text[ManagerPrefix.Length..] : text;
        path = (IsLetter(path.TrimEnd('\\')) ? path : toFullPath(path)).TrimEnd('\\');
        return new MountPlace(prefix + (IsLetter(path) ? path.ToUpperInvariant() : path));
    }

    private static bool IsLetter(string text) => text is [char letter, ':'] && char.IsAsciiLetter(letter);
}

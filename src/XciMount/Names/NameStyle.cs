namespace XciMount.Names;

/// <summary>Whose rules the names in a tree follow.</summary>
public enum NameStyle
{
    /// <summary>Case matters, and titles/ holds symbolic links.</summary>
    Posix,

    /// <summary>Case is ignored, more characters are escaped, and titles/ holds plain folders.</summary>
    Windows,
}

namespace XciMount.Faults;

/// <summary>The names appear in JSON.</summary>
public enum FindingKind
{
    MissingBase,
    Duplicate,
    Superseded,
    Unreadable,
    Locked,
}

/// <summary>What the keeper of a library wants to know. It is no fault.</summary>
/// <param name="Paths">Relative to the library.</param>
public sealed record Finding(FindingKind Kind, IReadOnlyList<string> Paths, string Cause);

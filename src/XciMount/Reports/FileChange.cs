namespace XciMount.Reports;

/// <summary>Added, modified or deleted, by the letters that git uses. They appear in JSON as they are.</summary>
public enum ChangeKind
{
    A,
    M,
    D,
}

/// <summary>An item of diff --json.</summary>
public sealed record FileChange(ChangeKind Status, string Path);

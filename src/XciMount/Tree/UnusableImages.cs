using XciMount.Faults;

namespace XciMount.Tree;

/// <summary>The images of a library that a finding keeps from being served in full.</summary>
public static class UnusableImages
{
    /// <summary>Each counts once, though it may lack a key and several bases.</summary>
    public static int Count(ImageTree tree) => tree.Findings
        .Where(finding => finding.Kind is not (FindingKind.Duplicate or FindingKind.Superseded))
        .SelectMany(finding => finding.Paths)
        .Distinct()
        .Count();
}

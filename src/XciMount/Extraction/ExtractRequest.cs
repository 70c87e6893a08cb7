namespace XciMount.Extraction;

/// <summary>What to extract, and where to. Each file keeps its path below the destination.</summary>
public sealed record ExtractRequest(string Destination)
{
    /// <summary>Paths and globs; none means all.</summary>
    public IReadOnlyList<string> Patterns { get; init; } = [];

    /// <summary>The paths in the tree of the only files to take from what the patterns match. Null takes all.</summary>
    public IReadOnlyCollection<string>? OnlyFiles { get; init; }

    /// <summary>Whether to overwrite what differs.</summary>
    public bool Force { get; init; }
}

namespace XciMount.Faults;

/// <summary>A fault that leaves the rest of the image usable, with each path of the card view it touches.</summary>
public sealed record Problem(FaultKind Kind, string Cause, string Remedy, IReadOnlyList<string> Paths)
{
    /// <summary>The problem as one line.</summary>
    public override string ToString() => Paths switch
    {
        [] => $"{Cause}. {Remedy}",
        [string only] => $"{only}: {Cause}. {Remedy}",
        _ => $"{Paths[0]} and {Paths.Count - 1} more: {Cause}. {Remedy}",
    };
}

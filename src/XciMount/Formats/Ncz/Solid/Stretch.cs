namespace XciMount.Formats.Ncz.Solid;

/// <summary>The chunks from one restart point to the next.</summary>
/// <param name="point">Null for the first, where a decoder starts afresh.</param>
internal sealed class Stretch(RestartPoint? point)
{
    public RestartPoint? Point => point;

    public long Start { get; } = Chunks.StartOf(Chunks.Of(point?.Position ?? 0));

    /// <summary>Null until the next point is known.</summary>
    public long? End { get; set; }

    /// <summary>The bytes decoded here beyond those that readers took.</summary>
    public long Waste { get; set; }

    /// <summary>Whether its chunks go to the temporary file and stay there.</summary>
    public bool IsKept { get; set; }

    /// <summary>Whether it was kept before, and given up for another.</summary>
    public bool WasDropped { get; set; }
}

namespace XciMount.Dats;

/// <summary>
/// The shapes in which an image is looked up, nearest to the stored bytes first. The names appear in JSON.
/// </summary>
public enum DatForm
{
    /// <summary>The file as it lies on disk, with its parts joined.</summary>
    Stored,

    /// <summary>Unpacked: the NSP of an NSZ, the trimmed card of an XCZ, or the NCA of an NCZ.</summary>
    Plain,

    /// <summary>A card with no key area, its certificate blanked, and padded to its size.</summary>
    NoIntro,

    /// <summary>The same behind its initial data.</summary>
    FullXci,
}

/// <summary>What a DAT calls an image.</summary>
public sealed record DatMatch(string Game, string Rom, DatForm Form);

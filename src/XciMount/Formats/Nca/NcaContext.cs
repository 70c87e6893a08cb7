using XciMount.Keys;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>What an NCA needs of the run that opens it.</summary>
/// <param name="Verify">Whether reads are checked against the hash trees.</param>
internal sealed record NcaContext(KeyRing Keys, SectorCache Cache, bool Verify)
{
    /// <summary>What a patch applies to, or null while that is not on hand. It reads no image.</summary>
    public Func<NcaHeader, BaseNca?> FindBase { get; init; } = _ => null;
}

/// <summary>The NCA that a patch applies to.</summary>
/// <param name="Open">Gives null where there is nothing to patch, as for a program that the update adds.</param>
internal sealed record BaseNca(Func<ContentArchive?> Open);

using XciMount.Keys;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>What all NCAs of one run share.</summary>
/// <param name="Verify">Whether reads are checked against the hash trees.</param>
internal sealed record NcaContext(KeyRing Keys, SectorCache Cache, bool Verify);

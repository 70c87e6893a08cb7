using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>A section under AES-XTS.</summary>
/// <param name="firstSector">The number under which its first sector is encrypted.</param>
internal sealed class XtsStorage(IStorage stored, AesXts cipher, SectorCache cache, long firstSector)
    : BlockStorage(stored.Length / AesXts.SectorSize * AesXts.SectorSize, AesXts.SectorSize, cache, CacheTier.Data)
{
    /// <summary>
    /// The console counts sectors from the NCA's start. The early formats and the usual tools count from the section's,
    /// and no field says which was done, so the content decides.
    /// </summary>
    public static XtsStorage Open(IStorage stored, SectionHeader section, AesXts cipher, SectorCache cache)
    {
        XtsStorage fromNca = new(stored, cipher, cache, firstSector: section.Offset / AesXts.SectorSize);
        return fromNca.ShowsKnownBytes(section) ? fromNca : new XtsStorage(stored, cipher, cache, firstSector: 0);
    }

    public override void Load(long index, Span<byte> destination)
    {
        stored.Read(index * BlockSize, destination);
        cipher.Decrypt(destination, firstSector + index);
    }

    private bool ShowsKnownBytes(SectionHeader section)
    {
        try
        {
            KnownBytes known = KnownBytes.Of(section);
            return known.Fit(this.ReadBytes(known.Offset - section.Offset, KnownBytes.Size));
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            // Whoever reads there will meet the fault.
            return false;
        }
    }
}

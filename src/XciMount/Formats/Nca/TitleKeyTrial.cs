using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Formats.Ncz;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>Finds which of several keys opens an NCA, at the cost of one small read.</summary>
internal static class TitleKeyTrial
{
    /// <summary>The key, or null if none is seen to fit.</summary>
    /// <exception cref="ImageException">Only a passing one.</exception>
    public static byte[]? Pick(IStorage stored, NcaHeader header, IReadOnlyList<byte[]> keys)
    {
        // An NCZ names its key, where a read might have to unpack gigabytes.
        if (stored is NczStorage ncz && keys.FirstOrDefault(key => ncz.UsesKey(key)) is { } named)
        {
            return named;
        }

        return header.Sections
            .Where(section => section.IsSparse
                || section.Encryption is not (SectionEncryption.None or SectionEncryption.Xts))
            .OrderBy(section => section.Offset)
            .Select(section => Pick(stored, section, keys))
            .FirstOrDefault(key => key is not null);
    }

    private static byte[]? Pick(IStorage stored, SectionHeader section, IReadOnlyList<byte[]> keys)
    {
        try
        {
            KnownBytes known = KnownBytes.Of(section);
            MemoryStorage sample = new(stored.ReadBytes(known.Offset, KnownBytes.Size));
            byte[] Decrypt(byte[] key) =>
                new CtrStorage(sample, new AesCtr(key), known.UpperCounter, known.Offset).ReadBytes(0, KnownBytes.Size);

            return keys.FirstOrDefault(key => known.Fit(Decrypt(key)));
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            // Another section may be whole.
            return null;
        }
    }
}

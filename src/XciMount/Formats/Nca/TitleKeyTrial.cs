using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Formats.Ncz;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>
/// Finds which of several keys opens an NCA. Each section has a structure whose first bytes are known, so the trial
/// needs no hash tree, no base and no part that a sparse section leaves out.
/// </summary>
internal static class TitleKeyTrial
{
    private const int SampleSize = 8;
    private const ulong RomFsHeaderSize = 0x50;
    private const uint MostEntriesInNode = 0x4000 / sizeof(long);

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
            .OrderBy(section => section.Offset)
            .Select(section => Pick(stored, section, keys))
            .FirstOrDefault(key => key is not null);
    }

    private static byte[]? Pick(IStorage stored, SectionHeader section, IReadOnlyList<byte[]> keys)
    {
        if (section.Encryption is SectionEncryption.None or SectionEncryption.Xts)
        {
            return null;
        }

        try
        {
            KnownBytes known = FindKnownBytes(section);
            MemoryStorage sample = new(stored.ReadBytes(known.Offset, SampleSize));
            return keys.FirstOrDefault(key =>
                known.Fit(new CtrStorage(sample, new AesCtr(key), known.UpperCounter, known.Offset).ReadBytes(0, SampleSize)));
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            // Another section may be whole.
            return null;
        }
    }

    private static KnownBytes FindKnownBytes(SectionHeader section)
    {
        if (section.IsSparse)
        {
            long table = section.SparsePhysicalOffset() + section.SparseTable().Offset;
            return new KnownBytes(table, section.SparseTableCounter, StartsTable);
        }

        KnownBytes At(long offset, Func<byte[], bool> fit) => new(section.Offset + offset, section.UpperCounter, fit);

        if (section.HasSubsections || section.IsPatch)
        {
            return At((section.HasSubsections ? section.SubsectionTable() : section.RelocationTable()).Offset, StartsTable);
        }

        long data = HashLayout.Read(section)?.Levels[^1].Offset ?? 0;
        return section switch
        {
            { IsCompressed: true } => At(data + section.CompressionTable().Offset, StartsTable),
            { Format: SectionFormat.Pfs0 } => At(data, bytes => bytes.AsSpan().StartsWith("PFS0"u8)),
            _ => At(data, bytes => bytes.U64(0) == RomFsHeaderSize),
        };
    }

    // A bucket tree starts with the number of its first node, and the count of that node's entries.
    private static bool StartsTable(byte[] bytes) => bytes.U32(0) == 0 && bytes.U32(4) <= MostEntriesInNode;

    /// <param name="Offset">In the NCA.</param>
    private sealed record KnownBytes(long Offset, ulong UpperCounter, Func<byte[], bool> Fit);
}

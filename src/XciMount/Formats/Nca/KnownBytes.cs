namespace XciMount.Formats.Nca;

/// <summary>
/// A place whose first plain bytes are known, and so tell a right decryption from a wrong one. Every section has one
/// that needs no hash tree, no base and no part that a sparse section leaves out.
/// </summary>
/// <param name="Offset">In the NCA.</param>
/// <param name="UpperCounter">Under which it lies, if the section's cipher is CTR.</param>
internal sealed record KnownBytes(long Offset, ulong UpperCounter, Func<byte[], bool> Fit)
{
    public const int Size = 8;

    private const ulong RomFsHeaderSize = 0x50;
    private const uint MostEntriesInNode = 0x4000 / sizeof(long);

    /// <exception cref="Faults.DamagedDataException">The header is malformed.</exception>
    public static KnownBytes Of(SectionHeader section)
    {
        if (section.IsSparse)
        {
            long table = section.SparsePhysicalOffset() + section.SparseTable().Offset;
            return new KnownBytes(table, section.SparseTableCounter, StartsTable);
        }

        KnownBytes At(long offset, Func<byte[], bool> fit) => new(section.Offset + offset, section.UpperCounter, fit);

        if (section.HasSubsections || section.IsPatch)
        {
            TableLocation table = section.HasSubsections ? section.SubsectionTable() : section.RelocationTable();
            return At(table.Offset, StartsTable);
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
}

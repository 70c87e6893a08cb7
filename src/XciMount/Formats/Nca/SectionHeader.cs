using XciMount.Faults;

namespace XciMount.Formats.Nca;

internal enum SectionFormat : byte
{
    RomFs,
    Pfs0,
}

internal enum SectionHashing : byte
{
    None = 1,
    Sha256 = 2,
    Ivfc = 3,
    Sha3 = 5,
    IvfcSha3 = 6,
}

internal enum SectionEncryption : byte
{
    None = 1,
    Xts = 2,
    Ctr = 3,
    PatchCtr = 4,
    CtrPlainHashes = 5,
    PatchCtrPlainHashes = 6,
}

/// <summary>Where a bucket tree lies and how many entries it has.</summary>
internal readonly record struct TableLocation(long Offset, long Size, int EntryCount);

/// <summary>
/// One section's place and its 0x200-byte header. Only the members that say so can find it malformed.
/// </summary>
internal sealed class SectionHeader(int index, byte[] ncaHeader)
{
    public int Index => index;

    public long Offset => ncaHeader.U32(0x240 + index * 0x10) * Fields.PageSize;

    public long End => ncaHeader.U32(0x244 + index * 0x10) * Fields.PageSize;

    public long Size => Math.Max(End - Offset, 0);

    public bool MatchesItsHash => Digest.Matches(Bytes, ncaHeader.AsSpan(0x280 + index * 0x20, 0x20));

    public SectionFormat Format => (SectionFormat)Bytes[2];

    public SectionHashing Hashing => (SectionHashing)Bytes[3];

    public SectionEncryption Encryption => (SectionEncryption)Bytes[4];

    public bool IsIvfc => Hashing is SectionHashing.Ivfc or SectionHashing.IvfcSha3;

    /// <summary>The hash layout's own fields.</summary>
    public ReadOnlySpan<byte> Superblock => Bytes.Slice(8, 0xF8);

    /// <summary>Empty for a section without hashes.</summary>
    public ReadOnlySpan<byte> MasterHash =>
        IsIvfc ? Superblock.Slice(
            0xC0, 0x20) : Hashing is SectionHashing.Sha256 or SectionHashing.Sha3 ? Superblock[..0x20] : [];

    public ulong UpperCounter => Bytes.U64(0x140);

    public bool IsPatch => Bytes.U64(0x108) != 0;

    public bool HasSubsections => Bytes.U64(0x128) != 0;

    public bool IsSparse => SparseGeneration != 0;

    public bool IsCompressed => Bytes.U64(0x178) != 0 && Bytes.U64(0x180) != 0;

    public ushort SparseGeneration => Bytes.U16(0x170);

    /// <summary>The upper counter of the sparse table.</summary>
    public ulong SparseTableCounter => CounterFor((uint)SparseGeneration << 16);

    private ReadOnlySpan<byte> Bytes => ncaHeader.AsSpan(0x400 + index * 0x200, 0x200);

    /// <exception cref="DamagedDataException">So for each method below.</exception>
    public long SparsePhysicalOffset() => Bytes.Size(0x168, "the section header");

    public TableLocation RelocationTable() => Table(0x100);

    public TableLocation SubsectionTable() => Table(0x120);

    public TableLocation SparseTable() => Table(0x148);

    public TableLocation CompressionTable() => Table(0x178);

    /// <summary>The upper counter with its low half, the generation, replaced.</summary>
    public ulong CounterFor(uint generation) => (UpperCounter & 0xFFFFFFFF_00000000) | generation;

    private TableLocation Table(int at)
    {
        uint count = Bytes.U32(at + 0x18);
        if (count > 0 && (!Bytes[(at + 0x10)..].StartsWith("BKTR"u8) || Bytes.U32(at + 0x14) > 1))
        {
            throw DamagedDataException.Malformed("the section header", "a table's header is not BKTR version 1");
        }

        return count <= Limits.TableEntries
            ? new TableLocation(
                Bytes.Size(at, "the section header"), Bytes.Size(at + 8, "the section header"), (int)count)
            : throw DamagedDataException.PastLimit("the number of entries in a table", Limits.TableEntries);
    }
}

namespace XciMount.Faults;

/// <summary>Bounds on what an image may claim, far above real cards. docs/inputs.md lists them.</summary>
internal static class Limits
{
    /// <summary>Any offset or size. Sums of a few such values cannot overflow.</summary>
    public const long Size = 1L << 40;

    public const int Partitions = 64;
    public const int PartitionEntries = 100_000;
    public const int PartitionNameTable = 16 << 20;
    public const int NameLength = 4096;
    public const int FolderDepth = 512;
    public const int FolderEntries = 4_000_000;

    /// <summary>A hashed block, or an LZ4 block before or after decompression.</summary>
    public const int BlockSize = 16 << 20;

    /// <summary>The hashes directly under a master hash, which can only be checked whole.</summary>
    public const int TopHashLevel = 64 << 20;

    public const int TableEntries = 100_000_000;
    public const int NczSections = 4_000_000;
    public const int NczBlocks = 16_000_000;
    public const int NczBlockSizeLog = 26;
    public const int ZstandardWindowLog = 27;
    public const int KeyFileSize = 16 << 20;
}

namespace XciMount.Faults;

/// <summary>Bounds on what an image may claim, far above real cards. docs/inputs.md lists them.</summary>
internal static class Limits
{
    /// <summary>Any offset or size. Sums of a few such values cannot overflow.</summary>
    public const long Size = 1L << 40;

    public const int Partitions = 64;

    /// <summary>The files of a PFS0, or of all partitions of a card together.</summary>
    public const int PartitionEntries = 100_000;

    public const int PartitionNameTable = 16 << 20;
    public const int NameLength = 4096;
    public const int FolderDepth = 512;
    public const int FolderEntries = 4_000_000;

    /// <summary>The bytes of all names in one folder.</summary>
    public const int FolderNames = 256 << 20;

    /// <summary>A hashed block, or an LZ4 block before or after decompression.</summary>
    public const int BlockSize = 16 << 20;

    /// <summary>The hashes directly under a master hash, which can only be checked whole.</summary>
    public const int TopHashLevel = 64 << 20;

    public const int TableEntries = 100_000_000;
    public const int NczSections = 4_000_000;
    public const int NczKeys = 64;
    public const int NczBlocks = 16_000_000;
    public const int NczBlockSizeLog = 26;
    public const int ZstandardWindowLog = 27;
    public const int KeyFileSize = 16 << 20;
    public const int LooseTicketSize = 64 << 10;
    public const int CnmtRecords = 4096;
    public const int MetaNcas = 10_000;

    /// <summary>All files and folders of a library, images or not.</summary>
    public const int LibraryFiles = 250_000;

    public const int LibraryDepth = 32;

    /// <summary>The bytes that start-up may unpack or hash beyond the usual, for checks and metadata each.</summary>
    public const int StartupWork = 256 << 20;
}

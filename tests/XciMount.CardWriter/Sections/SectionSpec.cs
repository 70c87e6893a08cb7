namespace XciMount.CardWriter;

public enum SectionFormat
{
    RomFs,
    Pfs0,
}

public enum SectionCipher
{
    None = 1,
    Xts,
    Ctr,
    PatchCtr,
    CtrPlainHashes,
    PatchCtrPlainHashes,
}

public enum SectionHash
{
    None = 1,
    Sha256Table,
    Ivfc,
    Sha3Table = 5,
    Sha3Ivfc,
}

/// <summary>One section of an NCA. Each <c>Mutate</c> hook changes a structure in place, before it is hashed and encrypted.</summary>
public sealed record SectionSpec(SectionFormat Format, FileSet Files)
{
    /// <summary>With a <see cref="Patch"/>, the two CTR types stand for their extended forms.</summary>
    public SectionCipher Cipher { get; init; } = SectionCipher.Ctr;

    /// <summary>Numbers XTS sectors from the NCA's start, as the console does, and not from the section's.</summary>
    public bool XtsCountsFromNca { get; init; }

    public SectionHash Hash { get; init; } = Format == SectionFormat.RomFs ? SectionHash.Ivfc : SectionHash.Sha256Table;

    /// <summary>The size of a hashed block; for IVFC a power of two.</summary>
    public int BlockSize { get; init; } = Format == SectionFormat.RomFs ? 0x4000 : 0x1000;

    /// <summary>The block size of each IVFC level, top first and data last. By default six levels of <see cref="BlockSize"/>.</summary>
    public IReadOnlyList<int>? LevelBlockSizes { get; init; }

    /// <summary>The size of both RomFS hash tables.</summary>
    public int? BucketCount { get; init; }

    /// <summary>The low half of the upper counter.</summary>
    public uint Generation { get; init; } = 1;

    public CompressionSpec? Compression { get; init; }

    public PatchSpec? Patch { get; init; }

    public SparseSpec? Sparse { get; init; }

    /// <summary>Gets the whole RomFS or PFS0 image.</summary>
    public Action<byte[]>? MutateFileSystem { get; init; }

    /// <summary>Gets the 0x200 bytes of the section header.</summary>
    public Action<byte[]>? MutateHeader { get; init; }

    public static SectionSpec RomFs(FileSet files) => new(SectionFormat.RomFs, files);

    public static SectionSpec Pfs0(FileSet files) => new(SectionFormat.Pfs0, files);
}

/// <summary>Blocks of zeros get a zero entry, those that shrink an LZ4 entry, and the rest a stored one.</summary>
public sealed record CompressionSpec
{
    /// <summary>One entry a block: 682 fill a bucket, and more than 1,395,372 need two node levels.</summary>
    public int BlockSize { get; init; } = 0x10000;

    /// <summary>Gets the bucket tree.</summary>
    public Action<byte[]>? MutateTable { get; init; }

    /// <summary>Gets the stored blocks.</summary>
    public Action<byte[]>? MutateData { get; init; }
}

/// <summary>Stores only what the base lacks. Without a base, all comes from the patch.</summary>
public sealed record PatchSpec(BuiltSection? Base = null)
{
    /// <summary>
    /// The most bytes that one relocation entry covers: 818 entries fill a bucket, and more than 1,673,628 need two node levels.
    /// Real tables use multiples of 16, and other tools may read no others.
    /// </summary>
    public int EntrySize { get; init; } = int.MaxValue;

    /// <summary>A multiple of 16: 1,023 subsections fill a bucket, and more than 2,093,058 need two node levels.</summary>
    public int SubsectionSize { get; init; } = 0x4000;

    /// <summary>Picks, by number, the subsections to leave unencrypted.</summary>
    public Func<int, bool>? IsPlain { get; init; }

    public Action<byte[]>? MutateRelocationTable { get; init; }

    public Action<byte[]>? MutateSubsectionTable { get; init; }
}

/// <summary>Leaves parts of a section out. A patch made against it supplies them.</summary>
public sealed record SparseSpec
{
    /// <summary>Files to leave out. Only hash blocks wholly inside one become holes, so its neighbours stay readable.</summary>
    public IReadOnlyList<string> HoleFiles { get; init; } = [];

    /// <summary>Further holes, as ranges of the section.</summary>
    public IReadOnlyList<Extent> Holes { get; init; } = [];

    /// <summary>Writes the empty table: all is a hole.</summary>
    public bool Empty { get; init; }

    /// <inheritdoc cref="PatchSpec.EntrySize"/>
    public int EntrySize { get; init; } = int.MaxValue;

    public ushort Generation { get; init; } = 3;

    public Action<byte[]>? MutateTable { get; init; }
}

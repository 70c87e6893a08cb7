namespace XciMount.CardWriter;

/// <summary>An application with its updates and DLC. It yields every NCA, CNMT and ticket that they need.</summary>
public sealed record TitleSpec
{
    public ulong Id { get; init; } = NcaSpec.DefaultTitleId;

    public string Name { get; init; } = "Test Title";

    public ReleaseSpec Base { get; init; } = new(new FileSet { { "hello.txt", "Hello from the base.\n" } });

    /// <summary>Each one patches <see cref="Base"/>.</summary>
    public IReadOnlyList<ReleaseSpec> Updates { get; init; } = [];

    public IReadOnlyList<DlcSpec> Dlc { get; init; } = [];

    /// <summary>The versions to write a delta CNMT for, each with one fragment.</summary>
    public IReadOnlyList<uint> Deltas { get; init; } = [];

    public byte KeyGeneration { get; init; }

    public bool Sign { get; init; }

    /// <summary>Changes every NCA just before it is built.</summary>
    public Func<NcaSpec, NcaSpec>? AdjustNca { get; init; }

    public Func<CnmtSpec, CnmtSpec>? AdjustCnmt { get; init; }

    public BuiltTitle Build(TestKeys? keys = null) => new TitleWriter(this, keys ?? TestKeys.Default).Write();
}

/// <summary>The base or an update. <c>RomFs</c> is the whole content of the first program, not just what changed.</summary>
public sealed record ReleaseSpec(FileSet? RomFs)
{
    /// <summary>By default 0 for the base, and 0x10000 times its place in the list for an update.</summary>
    public uint? Version { get; init; }

    /// <summary>By default a <c>main</c> that differs by version. A <c>main.npdm</c> is added unless there is one.</summary>
    public FileSet? ExeFs { get; init; }

    public FileSet? Logo { get; init; }

    public FileSet? Manual { get; init; }

    public FileSet? Legal { get; init; }

    /// <summary>The RomFS of each further program, from ID offset 1.</summary>
    public IReadOnlyList<FileSet> MorePrograms { get; init; } = [];

    /// <summary>By default the title's name in American English, and a display version of 1.N.0.</summary>
    public NacpSpec? Nacp { get; init; }

    /// <summary>By default none for the base, and a common one for an update.</summary>
    public TicketKind? Ticket { get; init; }

    public CompressionSpec? Compression { get; init; }

    /// <summary>Makes the first program's RomFS sparse.</summary>
    public SparseSpec? Sparse { get; init; }

    /// <summary>An update's patch settings; the base is filled in.</summary>
    public PatchSpec Patch { get; init; } = new();

    /// <summary>How many delta fragments the CNMT lists. As on a card, their NCAs are absent.</summary>
    public int DeltaFragments { get; init; }

    /// <summary>Changes each program's RomFS section: cipher, hash, block size, hooks.</summary>
    public Func<SectionSpec, SectionSpec>? AdjustRomFs { get; init; }
}

public sealed record DlcSpec(FileSet RomFs)
{
    /// <summary>What the DLC's ID adds to the application's, past 0x1000. By default its place in the list, from 1.</summary>
    public int? Number { get; init; }

    public uint Version { get; init; }

    public TicketKind Ticket { get; init; }

    /// <summary>The whole RomFS after each update. Each patches <see cref="RomFs"/>, and adds 0x10000 to the version.</summary>
    public IReadOnlyList<FileSet> Updates { get; init; } = [];
}

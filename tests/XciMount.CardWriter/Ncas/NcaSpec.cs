namespace XciMount.CardWriter;

public enum NcaType
{
    Program,
    Meta,
    Control,
    Manual,
    Data,
    PublicData,
}

public enum TicketKind
{
    /// <summary>No rights ID: the keys are in the key area.</summary>
    None,
    Common,
    Personalised,
}

public sealed record NcaSpec
{
    public const ulong DefaultTitleId = 0x0100_AAAA_BBBB_0000;

    public NcaType Type { get; init; }

    public ulong TitleId { get; init; } = DefaultTitleId;

    /// <summary>Up to four sections; null leaves an index unused.</summary>
    public IReadOnlyList<SectionSpec?> Sections { get; init; } = [];

    /// <summary>The first section starts at a multiple of this. nsz 3 compresses an NCA only if that is 0x4000.</summary>
    public int SectionsAlignment { get; init; } = 0x200;

    /// <summary>3, or 2 for the NCA2 format.</summary>
    public int FormatVersion { get; init; } = 3;

    /// <summary>Byte 0x220.</summary>
    public byte KeyGeneration { get; init; }

    /// <summary>Byte 0x206.</summary>
    public byte OldKeyGeneration { get; init; }

    public KeyAreaKind KeyArea { get; init; }

    public TicketKind Ticket { get; init; }

    /// <summary>The title that the rights ID names, where that is not <see cref="TitleId"/>, as in an update.</summary>
    public ulong? RightsTitleId { get; init; }

    public byte ProgramIndex { get; init; }

    public bool FromCard { get; init; } = true;

    /// <summary>Makes real signatures. A program's second one matches <see cref="NpdmWriter"/>'s signed form.</summary>
    public bool Sign { get; init; }

    /// <summary>Byte 0x221: 0 or 1.</summary>
    public byte SignatureKeyGeneration { get; init; }

    /// <summary>Varies the content keys of otherwise equal NCAs.</summary>
    public long Seed { get; init; }

    /// <summary>Gets the 0xC00 plain bytes of all headers, after the section headers were hashed and before signing.</summary>
    public Action<byte[]>? MutateHeader { get; init; }

    /// <summary>Gets the 0xC00 plain bytes after signing, to spoil a signature.</summary>
    public Action<byte[]>? MutateSignedHeader { get; init; }

    public Action<byte[]>? MutateTicket { get; init; }

    /// <summary>The number in the names of the keys that open this NCA.</summary>
    public int MasterKeyRevision => Math.Max(Math.Max(KeyGeneration, OldKeyGeneration) - 1, 0);

    public BuiltNca Build(TestKeys? keys = null) => new NcaWriter(this, keys ?? TestKeys.Default).Write();
}

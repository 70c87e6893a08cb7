namespace XciMount.CardWriter;

/// <summary>A written NCA, which is also its own entry in a partition.</summary>
public sealed class BuiltNca : ImageEntry
{
    internal BuiltNca(NcaSpec spec, Blob data, byte[] hash, byte[] header, BuiltSection?[] sections, TitleRights? rights, byte[] ctrKey)
        : base(Convert.ToHexStringLower(hash, 0, 16) + (spec.Type == NcaType.Meta ? ".cnmt.nca" : ".nca"), data)
    {
        Nca = this;
        Spec = spec;
        Hash = hash;
        PlainHeader = header;
        Sections = sections;
        Rights = rights;
        CtrKey = ctrKey;
    }

    public NcaSpec Spec { get; }

    /// <summary>The SHA-256 of the whole file.</summary>
    public byte[] Hash { get; }

    /// <summary>The first 0xC00 bytes, decrypted.</summary>
    public byte[] PlainHeader { get; }

    /// <summary>Four slots, null where unused.</summary>
    public IReadOnlyList<BuiltSection?> Sections { get; }

    public TitleRights? Rights { get; }

    public byte[] CtrKey { get; }

    /// <summary>The first RomFS section.</summary>
    public BuiltSection RomFs => First(SectionFormat.RomFs) ?? throw new InvalidOperationException($"{Name} has no RomFS.");

    /// <summary>The NCA, followed by its ticket and certificate if it has a rights ID.</summary>
    public IReadOnlyList<ImageEntry> Entries => Rights is null ? [this] : [this, Rights.Ticket, Rights.Certificate];

    /// <summary>The name of a section's folder in the <c>card</c> view.</summary>
    public string FolderOf(BuiltSection section) => (Spec.Type, section.Spec.Format, section.Index) switch
    {
        (NcaType.Program, SectionFormat.Pfs0, 0) => "exefs",
        (NcaType.Program, SectionFormat.Pfs0, 2) => "logo",
        (NcaType.Meta, SectionFormat.Pfs0, _) when section == First(SectionFormat.Pfs0) => "meta",
        (not NcaType.Meta, SectionFormat.RomFs, _) when section == RomFs => "romfs",
        _ => $"section{section.Index}",
    };

    /// <summary>The NCA as an image of its own: bare, or as NCZ.</summary>
    public BuiltImage ToImage(NczSpec? compression = null)
    {
        ImageEntry entry = compression?.Compress(this) ?? this;
        return new BuiltImage(entry.Data, [new PlacedEntry(null, entry, 0)], []);
    }

    internal BuiltSection? First(SectionFormat format) => Sections.FirstOrDefault(section => section?.Spec.Format == format);
}

namespace XciMount.CardWriter;

public sealed record BuiltTitle(TitleSpec Spec, BuiltRelease Base, IReadOnlyList<BuiltRelease> Updates, IReadOnlyList<BuiltRelease> Dlc)
{
    /// <summary>The updates of every DLC, in the order of <see cref="Dlc"/>.</summary>
    public IReadOnlyList<BuiltRelease> DlcUpdates { get; init; } = [];

    public IReadOnlyList<BuiltRelease> Deltas { get; init; } = [];

    /// <summary>The title's folder under <c>titles/</c>, where the name comes from <see cref="TitleSpec.Name"/>.</summary>
    public string FolderName => $"{Spec.Name.Replace('/', '_')} [{Spec.Id:X16}]";

    public IReadOnlyList<ImageEntry> Entries =>
        [.. Updates.Concat(Dlc).Concat(DlcUpdates).Concat(Deltas).Prepend(Base).SelectMany(release => release.Entries)];
}

/// <summary>One CNMT with the NCAs that it lists.</summary>
public sealed record BuiltRelease(CnmtSpec Cnmt, BuiltNca Meta)
{
    public BuiltNca Program => Get(CnmtRole.Program);

    public BuiltNca Control => Get(CnmtRole.Control);

    /// <summary>The RomFS of the first program, or of a DLC.</summary>
    public BuiltSection RomFs => (Cnmt.Kind is CnmtKind.AddOn or CnmtKind.DataPatch ? Get(CnmtRole.Data) : Program).RomFs;

    /// <summary>The NCAs, then the ticket and certificate if there are any.</summary>
    public IReadOnlyList<ImageEntry> Entries =>
    [
        .. Cnmt.Contents.Where(content => content.Role != CnmtRole.DeltaFragment).Select(content => content.Nca).Append(Meta)
            .SelectMany(nca => nca.Entries).DistinctBy(entry => entry.Name).OrderBy(entry => entry.Nca is null),
    ];

    public BuiltNca Get(CnmtRole role, int idOffset = 0) =>
        Find(role, idOffset) ?? throw new InvalidOperationException($"The CNMT lists no {role} with ID offset {idOffset}.");

    internal BuiltNca? Find(CnmtRole role, int idOffset) =>
        Cnmt.Contents.FirstOrDefault(content => content.Role == role && content.IdOffset == idOffset)?.Nca;
}

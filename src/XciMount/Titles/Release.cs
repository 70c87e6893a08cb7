using XciMount.Formats.Metadata;
using XciMount.Images.Summaries;

namespace XciMount.Titles;

/// <summary>One version of a title, with the best copy on hand of each of its NCAs.</summary>
/// <param name="source">The Meta NCA.</param>
internal sealed class Release(HeldNca source, IReadOnlyDictionary<string, HeldNca> ncasById)
{
    public HeldNca Source => source;

    public ReleaseSummary Meta { get; } = source.Summary!.Release!;

    /// <summary>Equal for copies, and for other builds, of one version.</summary>
    public (ulong TitleId, MetaKind Kind, uint Version) Key => (Meta.TitleId, Meta.Kind, Meta.Version);

    /// <summary>All that the CNMT lists, each with null if no image holds it.</summary>
    public IEnumerable<(ListedNca Listed, HeldNca? Held)> Contents =>
        Meta.Contents.Select(listed => (listed, ncasById.GetValueOrDefault(listed.Id)));

    /// <summary>Updates are passed on without their delta fragments, which nothing needs.</summary>
    public IEnumerable<ListedNca> Absent =>
        Meta.Contents.Where(listed => listed.Kind != ContentKind.DeltaFragment && !ncasById.ContainsKey(listed.Id));

    public bool ListsControl => Meta.Contents.Any(listed => listed.Kind == ContentKind.Control);

    /// <summary>The first program's Control NCA, if it is on hand.</summary>
    public HeldNca? ControlNca { get; } = FindControl(source.Summary!.Release!, ncasById);

    public ControlSummary? Control => ControlNca?.Summary?.Control;

    public string? DisplayVersion => Control?.Data.DisplayVersion;

    private static HeldNca? FindControl(ReleaseSummary meta, IReadOnlyDictionary<string, HeldNca> ncasById) =>
        meta.Contents
            .Where(listed => listed.Kind == ContentKind.Control)
            .OrderBy(listed => listed.IdOffset)
            .Select(listed => ncasById.GetValueOrDefault(listed.Id))
            .FirstOrDefault();
}

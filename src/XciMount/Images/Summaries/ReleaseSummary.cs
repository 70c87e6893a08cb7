using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;

namespace XciMount.Images.Summaries;

/// <summary>A CNMT without its hashes. The fields are those of <see cref="ContentMeta"/>.</summary>
internal sealed record ReleaseSummary(
    ulong TitleId, uint Version, MetaKind Kind, ulong ApplicationId, ulong BaseId, uint? RequiredSystemVersion,
    IReadOnlyList<ListedNca> Contents)
{
    public bool IsUpdate => Kind is MetaKind.Update or MetaKind.DlcUpdate;

    public bool IsDlc => Kind is MetaKind.Dlc or MetaKind.DlcUpdate;

    /// <summary>Whether it is part of a game. Deltas and the console's own titles are not.</summary>
    public bool IsServed => ContentMeta.Serves(Kind);

    public static ReleaseSummary Read(NcaSection section)
    {
        ContentMeta meta = ReadMeta(section);
        ListedNca[] contents =
            [.. meta.Contents.Select(record => new ListedNca(record.Id, record.Size, record.Kind, record.IdOffset))];
        return new ReleaseSummary(
            meta.TitleId, meta.Version, meta.Kind, meta.ApplicationId, meta.BaseId, meta.RequiredSystemVersion,
            contents);
    }

    /// <summary>The CNMT of a Meta NCA.</summary>
    /// <exception cref="ImageException">It cannot be read.</exception>
    public static ContentMeta ReadMeta(NcaSection section) => ContentMeta.Read(
        section.OpenFile(name => name.EndsWith(".cnmt", StringComparison.Ordinal))
        ?? throw DamagedDataException.Malformed("the Meta NCA", "it holds no CNMT"));
}

/// <param name="IdOffset">The program index.</param>
internal readonly record struct ListedNca(string Id, long Size, ContentKind Kind, byte IdOffset);

using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Storage;
using XciMount.Titles;

namespace XciMount.Reports;

/// <summary>Build IDs are all that a title's report needs an image for.</summary>
internal enum ModuleReading
{
    None,

    /// <summary>Not where much of a solid stream would have to be unpacked for them.</summary>
    WhereQuick,
    All,
}

/// <summary>Fills the report on a title.</summary>
internal sealed class TitleDescriber(Library library, ModuleReading modules)
{
    /// <exception cref="ImageException">The drive fails for now, while all modules are to be read.</exception>
    public TitleReport Describe(Title title)
    {
        ControlData? control = title.Names;
        IEnumerable<LocalNameReport> names =
            control?.Names.Select(name => new LocalNameReport(name.Language, name.Name, name.Publisher)) ?? [];
        IEnumerable<Release> releases =
            title.Releases.OrderBy(release => (release.Meta.Kind, release.Meta.TitleId, release.Meta.Version));
        return new TitleReport(
            $"{title.Id:X16}",
            title.Name,
            control?.Names[0].Publisher,
            title.Shown?.DisplayVersion,
            [.. names],
            [.. releases.Select(Describe)]);
    }

    private static IEnumerable<ModuleReport> ModulesOf(NcaSection exeFs, int program)
    {
        foreach ((string name, StoredItem file) in exeFs.Files.List(IFileSystem.Root))
        {
            if (ModuleHeader.TryReadBuildId(exeFs.Files.Data.Slice(file.Offset, file.Size)) is { } buildId)
            {
                yield return new ModuleReport(name, program, buildId);
            }
        }
    }

    private ReleaseReport Describe(Release release) => new(
        $"{release.Meta.TitleId:X16}",
        Json.NameOf(release.Meta.Kind),
        release.Meta.Version,
        release.Meta.IsDlc ? null : release.DisplayVersion,
        ImageDescriber.SystemVersion(release.Meta.RequiredSystemVersion),
        release.Contents.Where(content => content.Held is not null).Sum(content => content.Listed.Size),
        [.. release.Contents.Select(content => Describe(content.Listed, content.Held))],
        modules == ModuleReading.None ? null : ReadModules(release));

    private ContentReport Describe(ListedNca listed, HeldNca? held)
    {
        string? path = held is null ? null : library.PathsOf(held.Image).Of(held.Entry.Address);
        return new ContentReport(listed.Id, Json.NameOf(listed.Kind), listed.IdOffset, listed.Size, path);
    }

    private List<ModuleReport>? ReadModules(Release release)
    {
        try
        {
            List<ModuleReport> found = [];
            foreach ((ListedNca listed, HeldNca? held) in release.Contents)
            {
                if (listed.Kind != ContentKind.Program)
                {
                    continue;
                }

                if (held is null)
                {
                    return null;
                }

                NcaSection? exeFs = library.Open(held).Section("exefs");
                if (IsTooSlow(held, exeFs))
                {
                    return null;
                }

                found.AddRange(exeFs is null ? [] : ModulesOf(exeFs, listed.IdOffset));
            }

            return found;
        }
        catch (ImageException fault) when (!fault.IsPassing || modules != ModuleReading.All)
        {
            // The section's own problem says why.
            return null;
        }
    }

    private bool IsTooSlow(HeldNca program, NcaSection? exeFs) =>
        modules == ModuleReading.WhereQuick
        && program.Summary?.Packing == Packing.Solid
        && exeFs?.Header.End > Limits.StartupWork;
}

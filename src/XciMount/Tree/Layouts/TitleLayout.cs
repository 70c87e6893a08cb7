using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Storage;
using XciMount.Titles;

namespace XciMount.Tree.Layouts;

/// <summary>
/// Lays out the folder of one title from summaries. An image is opened when a section is entered or a file is read.
/// </summary>
/// <param name="asLinks">For titles/ in the card view, where each section has a place of its own to link to.</param>
internal sealed class TitleLayout(Library library, Title title, bool asLinks)
{
    private const string TitleJsonFile = "title.json";
    private const string IconFile = "icon.jpg";

    /// <summary>The ID makes the name unique, so it is the name that is cut to fit.</summary>
    public string FolderName
    {
        get
        {
            string id = $" [{title.Id:X16}]";
            if (title.Name is not { } name)
            {
                return id.TrimStart();
            }

            string escaped = library.Names.Escape(name.Replace('/', '_') + id);
            return library.Names.Fit(escaped[..^id.Length], id);
        }
    }

    /// <summary>Adds the title's folder, which is laid out when it is entered.</summary>
    public void HangIn(FrameBuilder frame, string parent, long time)
    {
        // With what it shows, so that an NFS handle from another version is stale and never some other file.
        string[] ncaOfEachPart = [.. TitlePart.Of(title).Select(part => part.Listed.Id)];
        string identity = $"{title.Id:X16}/{string.Join('/', ncaOfEachPart)}";
        frame.AddFrame(TreePath.Join(parent, FolderName), identity, branchesBelow: ncaOfEachPart.Length, time, LayOut);
    }

    private void LayOut(FrameBuilder frame)
    {
        frame.AddFile(TitleJsonFile, position: 0, () => TitleJson.Of(library, title));
        if (title.IconSource is { ControlNca: { } control, Control.Icon: { } icon })
        {
            AddIcon(frame, control, icon);
        }

        foreach (TitlePart part in TitlePart.Of(title))
        {
            AddPart(frame, part);
        }
    }

    private void AddIcon(FrameBuilder frame, HeldNca control, IconSummary icon)
    {
        const string Section = "romfs";
        if (asLinks)
        {
            AddLink(frame, IconFile, control, $"{Section}/{icon.StoredName}");
            return;
        }

        IStorage OpenIcon() => library.Open(control).Section(Section)!.Files.Data.Slice(icon.Offset, icon.Size);

        DeferredStorage content = new(icon.Size, OpenIcon);
        long time = TimeOf(control, control.Summary!.Section(Section)!);
        frame.AddFile(IconFile, Extent.PositionOf(control.Image, offset: 0), () => new FileContent(content, time));
    }

    private void AddPart(FrameBuilder frame, TitlePart part)
    {
        if (part.Nca is not { } nca)
        {
            frame.AddFolder(part.Path, CatalogFaults.Absent(part.Release, part.Listed));
        }
        else if (asLinks && part.Section is not null)
        {
            AddLink(frame, part.Path, nca, part.SectionName);
        }
        else
        {
            long time = part.Section is { } section ? TimeOf(nca, section) : Stamp.OfBase(fingerprint: 0);
            frame.AddBranch(part.Path, identity: "", time, place => Open(place, nca, part.SectionName));
        }
    }

    private SectionBranch Open(BranchPlace place, HeldNca nca, string sectionName)
    {
        NcaLayout layout = new(library, nca.Image, library.Images[nca.Image].Open()[nca.Entry.Address]);
        return layout.Open(place, sectionName) ?? throw new DamagedDataException(
            $"the NCA has no {sectionName}, as shows now that it can be read", "Mount again.");
    }

    private void AddLink(FrameBuilder frame, string path, HeldNca nca, string inNca)
    {
        // Out of the title's folder and titles/ as well.
        string toRoot = string.Concat(Enumerable.Repeat("../", path.Count('/') + 2));
        frame.AddLink(path, toRoot + library.PathsOf(nca.Image).Of(nca.Entry.Address, inNca));
    }

    private long TimeOf(HeldNca nca, SectionSummary section) =>
        new ContentTimes(library.Catalog, nca.ContentId, nca.Summary!).OfSection(section);
}

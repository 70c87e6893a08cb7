using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Storage;

namespace XciMount.Tree.Layouts;

/// <summary>Lays out the folder of one NCA, and opens its sections as branches.</summary>
internal sealed class NcaLayout
{
    public const int MostSections = 4;
    public const string RomFsFile = "romfs.bin";

    private readonly Library _library;
    private readonly ContentArchive _nca;
    private readonly NcaSummary _summary;
    private readonly ContentTimes _times;
    private readonly long _position;

    /// <exception cref="Faults.ImageException">The NCA cannot be opened.</exception>
    public NcaLayout(Library library, int image, ImageEntry entry)
    {
        _library = library;
        _nca = library.Images[image].OpenNca(entry.Address);
        _summary = NcaSummary.Of(_nca);
        _times = new ContentTimes(library.Catalog, entry.ContentId, _summary);
        _position = Extent.PositionOf(image, entry.Position);
    }

    public void LayOut(FrameBuilder frame, View view)
    {
        if (view == View.Sections)
        {
            AddFlatFiles(frame);
            return;
        }

        frame.AddGeneratedFile("nca.json", () => Json.Write(NcaReport.Of(_nca)));
        foreach (NcaSection section in _nca.Sections)
        {
            string identity = $"{_summary.Fingerprint}/{section.Name}";
            frame.AddBranch(section.Name, identity, TimeOf(section), place => Open(place, section));
        }
    }

    /// <summary>Null if the NCA has no such section.</summary>
    public SectionBranch? Open(BranchPlace place, string sectionName) =>
        _nca.Section(sectionName) is { } section ? Open(place, section) : null;

    private SectionBranch Open(BranchPlace place, NcaSection section)
    {
        IFileSystem files = section.Files;
        long? baseTime = _times.OfBase(SummaryOf(section));
        UnchangedFiles? unchanged = baseTime is { } time ? UnchangedFiles.Of(section, time) : null;

        // The folder's time is a stand-in where the NCA could not be read at start-up. The files get their true one.
        BranchPlace timed = place with { Time = TimeOf(section) };
        return new SectionBranch(timed, files, _position + section.Header.Offset, _library.Names, unchanged);
    }

    private void AddFlatFiles(FrameBuilder frame)
    {
        void Add(string name, long time, Func<IStorage> open) =>
            frame.AddFile(name, _position, () => new FileContent(open(), time));

        Add(ViewNames.HeaderFile, _times.OfNca, () => new MemoryStorage(_nca.Header.Bytes));
        foreach (NcaSection section in _nca.Sections)
        {
            Add($"section{section.Header.Index}.bin", TimeOf(section), () => FlatFiles.Section(section));
        }

        if (_nca.Section("romfs") is { } romFs)
        {
            Add(RomFsFile, TimeOf(romFs), () => FlatFiles.Data(romFs));
        }

        Add("plaintext.nca", _times.OfNca, () => FlatFiles.Plaintext(_nca));
    }

    private SectionSummary SummaryOf(NcaSection section) =>
        _summary.Sections.First(known => known.Index == section.Header.Index);

    private long TimeOf(NcaSection section) => _times.OfSection(SummaryOf(section));
}

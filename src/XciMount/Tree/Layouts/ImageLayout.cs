using XciMount.Faults;
using XciMount.Formats.Card;
using XciMount.Formats.RomFs;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Sources;
using XciMount.Storage;

namespace XciMount.Tree.Layouts;

/// <summary>
/// Lays out one image in the card, sections or raw view. Each NCA is a frame of its own, so listing a partition opens
/// none.
/// </summary>
internal sealed class ImageLayout(Library library, int number, View view)
{
    private ImageSummary Summary => library.Images[number].Summary;

    public int MostBranches => Summary.Partitions.Sum(partition => partition.EntryCount) * (1 + NcaLayout.MostSections);

    public long Time =>
        Stamp.OfBase(library.Shelf is null ? library.Images[0].Summary.Fingerprint : Summary.Fingerprint);

    public void LayOut(FrameBuilder frame)
    {
        Image image = library.Images[number].Open();
        ImagePaths paths = library.PathsOf(number);
        if (view == View.Sections && image.Card is { } card)
        {
            AddCardFiles(frame, image, card);
        }

        foreach ((int index, Partition partition) in image.Partitions.Index())
        {
            string folder = paths.NameOf(index);
            frame.AddFolder(folder, partition.Fault);
            if (view == View.Raw && partition.Record is { } record)
            {
                frame.AddStoredFile($"{ViewNames.RootFolder}/{folder}", PositionOf(record.Offset), partition.Stored);
            }

            foreach (ImageEntry entry in partition.Entries)
            {
                AddEntry(frame, TreePath.Join(folder, paths.NameOf(entry.Address)), entry);
            }
        }
    }

    /// <summary>
    /// No hash stands for a bare RomFS, and a modder's next build may start alike. So there the file's own time counts.
    /// </summary>
    public long TimeOfWholeFile()
    {
        long modified = Summary.Container == Container.BareRomFs ? ModifiedTime() : 0;
        return Stamp.OfBase(NodeId.Hash($"{Summary.Fingerprint}/{Summary.Size}/{modified}"));
    }

    private void AddCardFiles(FrameBuilder frame, Image image, Gamecard card)
    {
        frame.AddStoredFile(ViewNames.HeaderFile, PositionOf(0), card.Data.Slice(0, CardHeader.Size));
        frame.AddStoredFile(
            ViewNames.CertificateFile, PositionOf(0), card.Data.Slice(CardCertificate.Offset, CardCertificate.Size));
        if (card.InitialData is not null)
        {
            frame.AddStoredFile(ViewNames.KeyAreaFile, PositionOf(0), image.File.Slice(0, Gamecard.KeyAreaSize));
        }
    }

    private void AddEntry(FrameBuilder frame, string path, ImageEntry entry)
    {
        string identity = $"{Summary.Fingerprint}/{path}";
        if (Summary.Container == Container.BareRomFs)
        {
            AddBareRomFs(frame, path, entry.Stored);
        }
        else if (!entry.IsNca || !view.OpensNcas())
        {
            frame.AddStoredFile(path, PositionOf(entry.Position), entry.Stored);
        }
        else if (path.Length == 0)
        {
            new NcaLayout(library, number, entry).LayOut(frame, view);
        }
        else
        {
            frame.AddFrame(
                path,
                identity,
                NcaLayout.MostSections,
                Time,
                inner => new NcaLayout(library, number, entry).LayOut(inner, view));
        }
    }

    private void AddBareRomFs(FrameBuilder frame, string path, IStorage stored)
    {
        long time = TimeOfWholeFile();
        if (view == View.Card)
        {
            frame.AddBranch("romfs", $"{time}", time, place => new SectionBranch(
                place, new RomFileSystem(stored, library.Context.Cache), PositionOf(0), library.Names,
                unchanged: null));
        }
        else
        {
            frame.AddFile(
                view == View.Sections ? NcaLayout.RomFsFile : path, PositionOf(0), () => new FileContent(stored, time));
        }
    }

    private long ModifiedTime()
    {
        FoundFile source = library.Images[number].Source;
        try
        {
            return source.Stamp != default ? source.Stamp.Modified : FileFacts.Of(source.Set.Parts[0]).Modified;
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            throw SourceFaults.CannotOpen(source.Set.Parts[0], error);
        }
    }

    private long PositionOf(long offset) => Extent.PositionOf(number, offset);
}

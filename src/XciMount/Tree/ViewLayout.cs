using XciMount.Formats.Card;
using XciMount.Formats.Nca;
using XciMount.Images;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Storage;
using XciMount.Titles;

namespace XciMount.Tree;

/// <summary>Lays out the four views. docs/tree.md shows each.</summary>
internal sealed class ViewLayout(Frame frame, NameRules names)
{
    private const string CardJson = "card.json";
    private const string NcaJson = "nca.json";
    private const string TitlesFolder = "titles";
    private const string RootFolder = "root";
    private const string HeaderFile = "header.bin";
    private const string CertificateFile = "certificate.bin";
    private const string KeyAreaFile = "key-area.bin";

    /// <summary>The names that a view puts beside an image's own.</summary>
    public static string[] ReservedNames(View view) => view switch
    {
        View.Raw => [RootFolder, ImageSet.WithFolder],
        View.Sections => [HeaderFile, CertificateFile, KeyAreaFile, ImageSet.WithFolder],
        _ => [CardJson, TitlesFolder, ImageSet.WithFolder],
    };

    public void LayOut(View view, ImageSet images, IReadOnlyList<Title> titles, Func<ImageReport> describe)
    {
        if (view == View.Card && images.Main.Card is not null)
        {
            frame.AddGeneratedFile(CardJson, () => Json.Write(describe()));
        }

        foreach (Image image in view == View.Titles ? [] : images.All)
        {
            AddImage(view, image);
        }

        if (view is View.Card or View.Titles)
        {
            string folder = view == View.Card ? TitlesFolder : "";
            frame.AddFolder(folder);
            foreach (Title title in titles)
            {
                AddTitle(title, folder, asLinks: view == View.Card && names.Style == NameStyle.Posix);
            }
        }
    }

    private void AddImage(View view, Image image)
    {
        if (view == View.Sections && image.Card is { } card)
        {
            frame.AddStoredFile(TreePath.Join(image.Path, HeaderFile), 0, card.Data.Slice(0, CardHeader.Size));
            frame.AddStoredFile(
                TreePath.Join(image.Path, CertificateFile), 0, card.Data.Slice(CardCertificate.Offset, CardCertificate.Size));
            if (card.InitialData is not null)
            {
                frame.AddStoredFile(TreePath.Join(image.Path, KeyAreaFile), 0, image.File.Slice(0, Gamecard.KeyAreaSize));
            }
        }

        foreach (Partition partition in image.Partitions)
        {
            frame.AddFolder(partition.Path, partition.Fault);
            if (view == View.Raw && partition.Record is { } record)
            {
                frame.AddStoredFile(TreePath.Join(image.Path, $"{RootFolder}/{partition.Name}"), record.Offset, partition.Stored);
            }

            foreach (ImageEntry entry in partition.Entries)
            {
                AddEntry(view, entry);
            }
        }
    }

    private void AddEntry(View view, ImageEntry entry)
    {
        if (!entry.IsNca)
        {
            frame.AddStoredFile(entry.Path, entry.Position, entry.Stored);
        }
        else if (entry.Nca is not { } nca)
        {
            frame.AddFolder(entry.Path, entry.Fault);
        }
        else if (view == View.Sections)
        {
            AddFlatFiles(entry, nca);
        }
        else
        {
            frame.AddGeneratedFile(TreePath.Join(entry.Path, NcaJson), () => Json.Write(NcaReport.Of(entry, nca)));
            foreach (NcaSection section in nca.Sections)
            {
                frame.AddSection(entry.PathOf(section), entry.Position, section);
            }
        }
    }

    private void AddFlatFiles(ImageEntry entry, ContentArchive nca)
    {
        void Add(string name, Func<(IStorage, long)> open) => frame.AddFile(TreePath.Join(entry.Path, name), entry.Position, open);

        Add(HeaderFile, () => (new MemoryStorage(nca.Header.Bytes), Stamp.Of(nca)));
        foreach (NcaSection section in nca.Sections)
        {
            Add($"section{section.Header.Index}.bin", () => (FlatFiles.Section(section), Stamp.Of(section)));
        }

        if (nca.Section("romfs") is { } romfs)
        {
            Add("romfs.bin", () => (FlatFiles.Data(romfs), Stamp.Of(romfs)));
        }

        Add("plaintext.nca", () => (FlatFiles.Plaintext(nca), Stamp.Of(nca)));
    }

    private void AddTitle(Title title, string parent, bool asLinks)
    {
        string folder = TreePath.Join(parent, FolderName(title));
        frame.AddGeneratedFile($"{folder}/title.json", () => Json.Write(ImageDescriber.Describe(title)));
        if (title.Icon is { } icon && asLinks)
        {
            frame.AddLink($"{folder}/icon.jpg", $"{icon.Entry.PathOf(icon.Section)}/{icon.StoredName}");
        }
        else if (title.Icon is { } copied)
        {
            frame.AddFile($"{folder}/icon.jpg", copied.Entry.Position, () => (copied.Content, Stamp.Of(copied.Section)));
        }

        foreach (TitlePart part in title.Parts)
        {
            string path = $"{folder}/{part.Path}";
            if (part.Section is null)
            {
                frame.AddFolder(path, part.Entry.Fault);
            }
            else if (asLinks)
            {
                frame.AddLink(path, part.Entry.PathOf(part.Section));
            }
            else
            {
                frame.AddSection(path, part.Entry.Position, part.Section);
            }
        }
    }

    // The ID makes the name unique, so it is the name that is cut to fit.
    private string FolderName(Title title)
    {
        string id = $" [{title.Id:X16}]";
        return title.Name is { } name ? names.Fit(names.Escape(name.Replace('/', '_') + id)[..^id.Length], id) : id.TrimStart();
    }
}

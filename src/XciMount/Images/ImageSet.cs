using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Formats.Nca;
using XciMount.Names;
using XciMount.Sources;

namespace XciMount.Images;

/// <summary>The image and its --with images, which share their tickets, keys and cache.</summary>
internal sealed class ImageSet(NcaContext context) : IDisposable
{
    public const string WithFolder = "with";

    private readonly List<Image> _images = [];
    private readonly List<ImageFile> _files = [];

    public NcaContext Context => context;

    public IReadOnlyList<Image> All => _images;

    public Image Main => _images[0];

    public IEnumerable<ImageEntry> Entries => _images.SelectMany(image => image.Entries);

    public static KeyException WrongHeaderKey() => new(
        "header_key opens no NCA of the image", "Check header_key in the key file, or dump the keys from your console again.");

    /// <param name="reservedNames">What else stands beside the main image's entries.</param>
    public void Open(string mainPath, IReadOnlyList<string> withPaths, NameRules names, bool opensNcas, string[] reservedNames)
    {
        ImageReader Reader() => new(context, names, opensNcas, reservedNames);

        _files.Add(ImageFile.Open(mainPath));
        _images.Add(Reader().Read(_files[0], mainPath, ""));
        foreach (string path in withPaths)
        {
            _files.Add(ImageFile.Open(path));
        }

        string[] folders = [.. _files.Skip(1).Select(file => file.Name)];
        names.Assign(folders);
        _images.AddRange(
            withPaths.Select((path, index) => Reader().Read(_files[index + 1], path, TreePath.Join(WithFolder, folders[index]))));
    }

    /// <summary>Why no NCA at all can be opened, if a key is the reason.</summary>
    public KeyException? FindKeyFault() => Entries.Any(entry => entry.Nca is { Header.IsPlaintext: false })
        ? null
        : Entries.Select(entry => entry.Fault).OfType<KeyException>().FirstOrDefault()
            ?? (Entries.Any(entry => entry.Fault == ImageReader.UnopenedHeader) ? WrongHeaderKey() : null);

    /// <summary>Must come before any section is read: a ticket may lie behind its NCA, or in another image.</summary>
    public void ReadTickets(ProblemList problems)
    {
        foreach (ImageEntry entry in Entries.Where(
            entry => entry.Record?.Name.EndsWith(".tik", StringComparison.OrdinalIgnoreCase) == true))
        {
            try
            {
                if (Ticket.TryRead(entry.Stored) is { } ticket)
                {
                    context.Keys.TitleKeys.AddTicket(ticket.RightsId, ticket.EncryptedKey);
                }
            }
            catch (ImageException fault)
            {
                problems.Add(entry.Path, fault);
            }
        }
    }

    public void Dispose()
    {
        foreach (ImageEntry entry in Entries)
        {
            entry.Ncz?.Dispose();
        }

        _files.ForEach(file => file.Dispose());
    }
}

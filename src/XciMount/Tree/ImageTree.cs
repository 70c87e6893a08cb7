using System.IO.Hashing;
using System.Text;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tree.Layouts;

namespace XciMount.Tree;

/// <summary>
/// One view of an image or a library: all that a front end sees. Nodes are named by ID and made when asked for, so a
/// front end needs no state for a file. Every member is thread-safe, and any that takes an ID may throw an
/// <see cref="ImageException"/>.
/// </summary>
public sealed class ImageTree : IDisposable
{
    public const ulong RootId = NodeId.Top;

    private readonly Frame _root;
    private readonly Branches _branches;
    private readonly ListingCache _listings;

    private ImageTree(Library library)
    {
        Library = library;
        Problems = LibraryProblems.Find(library);
        Findings = IsLibrary ? LibraryFindings.Find(library) : [];
        StoredSize = library.Images.Sum(image => image.Summary.Size);
        ViewLayout layout =
            new(library, () => ImageDescriber.Describe(library, Problems, ModuleReading.None), DescribeLibrary);
        _root = layout.LayOut(library.View);
        _branches = new Branches(_root);
        _listings = new ListingCache(id => _branches.Open(NodeId.Of(id).Branch)!.List(NodeId.Of(id).Local));
    }

    public NameStyle NameStyle => Library.Names.Style;

    public bool IsLibrary => Library.Shelf is not null;

    /// <summary>What was found wrong while opening, with like faults merged.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>Empty for one image.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Sentences for the user that tell of no fault in what is shown.</summary>
    public IReadOnlyList<string> Notes => Library.Notes;

    /// <summary>
    /// A library's folder name, the first title's name, or else the image's file name. It may hold any character.
    /// </summary>
    public string Label => Library.Shelf is { } shelf
        ? Path.GetFileName(FullPathOf(shelf))
        : Library.Titles.Select(title => title.Name).FirstOrDefault(name => name is not null) ?? Library.Images[0].Name;

    /// <summary>The same in each run, and unlike that of another image or of a library in another folder.</summary>
    public uint SerialNumber => Library.Shelf is { } shelf
        ? Crc32.HashToUInt32(Encoding.UTF8.GetBytes(FullPathOf(shelf)))
        : (uint)Root.Time;

    /// <summary>The bytes of all images together.</summary>
    public long StoredSize { get; }

    /// <summary>
    /// The nodes that are known without entering anything. Counting the others would mean reading every file table.
    /// </summary>
    public int KnownNodes => _root.Count;

    public Node Root => _root.Get(NodeId.Top)!.Value;

    internal Library Library { get; }

    /// <exception cref="NotAnImageException">An image cannot be opened or is none.</exception>
    /// <exception cref="KeyException">There is no key file, or its header key opens no NCA.</exception>
    /// <exception cref="VersionException">The chosen version is not on hand.</exception>
    public static ImageTree Open(ImageOptions options)
    {
        Library library = new(options);
        try
        {
            return new ImageTree(library);
        }
        catch
        {
            library.Dispose();
            throw;
        }
    }

    /// <summary>Of the main image, with the build IDs that are quick to read.</summary>
    public ImageReport Describe() => ImageDescriber.Describe(Library, Problems, ModuleReading.WhereQuick);

    public LibraryReport DescribeLibrary() => LibraryReport.Of(Library, Findings, Problems);

    /// <summary>The node, or null for an ID that names none.</summary>
    public Node? Get(ulong id) => NodeId.Of(id) is var node && node.IsHung
        ? _branches.Find(node.Branch)?.Top
        : _branches.Open(node.Branch)?.Get(node.Local);

    /// <summary>The root is its own parent.</summary>
    public ulong ParentOf(ulong id)
    {
        NodeId node = NodeId.Of(id);
        return node.IsHung ? _branches.Find(node.Branch)?.ParentId ?? RootId
            : _branches.Open(node.Branch) is { } branch ? (node with { Local = branch.ParentOf(node.Local) }).Value
            : RootId;
    }

    /// <summary>The entries, in an order that never changes. Empty for what is no folder.</summary>
    public IReadOnlyList<Entry> List(ulong folder) => IsFolder(folder) ? ListingOf(folder).Entries : [];

    /// <summary>The entry with its true name, or null. Case is ignored in the Windows style.</summary>
    public Entry? Find(ulong folder, string name)
    {
        NodeId node = NodeId.Of(folder);
        Branch? branch = IsFolder(folder) ? _branches.Open(node.Branch) : null;
        return branch is null || (branch is Frame frame && frame.IsSureToLack(node.Local, name))
            ? null
            : branch.FindQuickly(node.Local, name) ?? ListingOf(folder).Find(name);
    }

    /// <summary>
    /// Follows a path of names joined by slashes, with ".", ".." and links, from the top. Null if nothing is there.
    /// </summary>
    public Node? Resolve(string path, bool followLastLink = true) => Resolve(Root, path, followLastLink);

    /// <summary>A link's relative target, or null for what is no link.</summary>
    public string? ReadLink(ulong link) => FrameOf(NodeId.Of(link))?.TargetOf(NodeId.Of(link).Local);

    /// <summary>What a link leads to; any other node itself.</summary>
    public Node? Follow(Node node) => node.Kind == NodeKind.Link && ReadLink(node.Id) is { } target
        ? Resolve(Get(ParentOf(node.Id))!.Value, target, followLastLink: true)
        : node;

    /// <summary>
    /// Reads checked bytes, fewer than asked for only at the file's end. After an exception the buffer must not be
    /// used.
    /// </summary>
    public int Read(ulong file, long offset, Span<byte> destination)
    {
        if (Locate(file) is not { } extent || offset < 0 || offset >= extent.Size)
        {
            return 0;
        }

        int count = (int)Math.Min(destination.Length, extent.Size - offset);
        extent.Storage.Read(extent.Offset + offset, destination[..count]);
        return count;
    }

    /// <summary>The path, for a message. It never fails: a name that cannot be read is a question mark.</summary>
    public string PathOf(ulong id)
    {
        string path = "";
        for (int depth = 0; id != RootId && depth < 2 * Limits.FolderDepth; depth++)
        {
            (string? name, id) = Place(id);
            path = TreePath.Join(name ?? "?", path);
        }

        return path;
    }

    public void Dispose() => Library.Dispose();

    internal Extent? Locate(ulong file) => NodeId.Of(file) is { IsHung: false } node
        ? _branches.Open(node.Branch)?.Locate(node.Local)
        : null;

    private static string FullPathOf(Shelf shelf) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(shelf.Folder));

    private bool IsFolder(ulong id) => Get(id) is { Kind: NodeKind.Folder };

    private Frame? FrameOf(NodeId node) => node.IsHung ? null : _branches.Open(node.Branch) as Frame;

    private Listing ListingOf(ulong folder) => _listings.Get(folder);

    // The fault that is being reported may be the very one that hides a name. The branch's own folder is then still
    // known.
    private (string? Name, ulong Parent) Place(ulong id)
    {
        NodeId node = NodeId.Of(id);
        ulong parent = node.IsHung ? RootId : (node with { Local = NodeId.Top }).Value;
        try
        {
            parent = ParentOf(id);
            string? name = node.IsHung ? _branches.Find(node.Branch)?.Item.Name
                : FrameOf(node) is { } frame ? frame.NameOf(node.Local)
                : IsFolder(parent) ? ListingOf(parent).NameOf(id)
                : null;
            return (name, parent);
        }
        catch (ImageException)
        {
            return (null, parent);
        }
    }

    private Node? Resolve(Node start, string path, bool followLastLink)
    {
        Node? node = start;

        // A trailing slash asks for a folder, as "/." does.
        string spelledOut = path.EndsWith('/') ? path + "." : path;
        foreach (string name in spelledOut.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            if (node is null || Follow(node.Value) is not { Kind: NodeKind.Folder } folder)
            {
                return null;
            }

            node = name switch { "." => folder, ".." => Get(ParentOf(folder.Id)), _ => Find(folder.Id, name)?.Node };
        }

        return node is not null && followLastLink ? Follow(node.Value) : node;
    }
}

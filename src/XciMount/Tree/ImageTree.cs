using BitFaster.Caching.Lru;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;

namespace XciMount.Tree;

/// <summary>
/// One view of an image: all that a front end sees. Nodes are named by ID and made when asked for, so a front end needs
/// no state for a file. Every member is thread-safe, and any that takes an ID may throw an <see cref="ImageException"/>.
/// </summary>
public sealed class ImageTree : IDisposable
{
    public const ulong RootId = Frame.Root;

    // Enough for the folders that several programs are reading or paging through at one time.
    private const int CachedListings = 64;

    private readonly Frame _frame;
    private readonly ConcurrentLru<ulong, Listing> _listings = new(CachedListings);

    private ImageTree(OpenedImages opened, ImageOptions options)
    {
        NameRules names = NameRules.For(options.NameStyle);
        Opened = opened;
        NameStyle = options.NameStyle;
        _frame = new Frame(names, Stamp.OfStart(opened.Images.Main.Card?.Data ?? opened.Images.Main.File));
        new ViewLayout(_frame, names).LayOut(options.View, opened.Images, opened.Titles, opened.Describe);
    }

    public NameStyle NameStyle { get; }

    /// <summary>What was found wrong while opening, with like faults merged.</summary>
    public IReadOnlyList<Problem> Problems => Opened.Problems;

    /// <summary>The first title's name, or else the image's file name. It may hold any character.</summary>
    public string Label =>
        Opened.Titles.Select(title => title.Name).FirstOrDefault(name => name is not null) ?? Opened.Images.Main.File.Name;

    /// <summary>The bytes of all images together.</summary>
    public long StoredSize => Opened.Images.All.Sum(image => image.File.Length);

    /// <summary>The nodes outside sections. Counting the others would mean reading every file table.</summary>
    public int KnownNodes => _frame.Count;

    public Node Root => _frame.Get(Frame.Root)!.Value;

    internal OpenedImages Opened { get; }

    /// <exception cref="NotAnImageException">An image cannot be opened or is none.</exception>
    /// <exception cref="KeyException">There is no key file, or its header key opens no NCA.</exception>
    public static ImageTree Open(ImageOptions options) => new(OpenedImages.Open(options), options);

    public ImageReport Describe() => Opened.Describe();

    /// <summary>The node, or null for an ID that names none.</summary>
    public Node? Get(ulong id) => _frame.BranchOf(id)?.Get((uint)id);

    /// <summary>The root is its own parent.</summary>
    public ulong ParentOf(ulong id) => _frame.BranchOf(id)?.ParentOf((uint)id) ?? RootId;

    /// <summary>The entries, in an order that never changes. Empty for what is no folder.</summary>
    public IReadOnlyList<Entry> List(ulong folder) => IsFolder(folder) ? ListingOf(folder).Entries : [];

    /// <summary>The entry with its true name, or null. Case is ignored in the Windows style.</summary>
    public Entry? Find(ulong folder, string name) =>
        IsFolder(folder) ? _frame.BranchOf(folder)!.FindQuickly((uint)folder, name) ?? ListingOf(folder).Find(name) : null;

    /// <summary>Follows a path of names joined by slashes, with ".", ".." and links, from the top. Null if nothing is there.</summary>
    public Node? Resolve(string path, bool followLastLink = true) => Resolve(Root, path, followLastLink);

    /// <summary>A link's relative target, or null for what is no link.</summary>
    public string? ReadLink(ulong link) => _frame.TargetOf(link);

    /// <summary>What a link leads to; any other node itself.</summary>
    public Node? Follow(Node node) => ReadLink(node.Id) is { } target ? Resolve(Get(ParentOf(node.Id))!.Value, target, true) : node;

    /// <summary>Reads checked bytes, fewer than asked for only at the file's end. After an exception the buffer must not be used.</summary>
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
            ulong parent = id >> 32 == 0 ? RootId : id & ~(ulong)uint.MaxValue | Frame.Root;
            string? name = null;
            try
            {
                parent = ParentOf(id);
                name = IsFolder(parent) ? ListingOf(parent).NameOf(id) : null;
            }
            catch (ImageException)
            {
                // The fault that is being reported may be this very one. The section's own folder is still known.
            }

            (path, id) = (TreePath.Join(name ?? "?", path), parent);
        }

        return path;
    }

    public void Dispose() => Opened.Images.Dispose();

    internal Extent? Locate(ulong file) => _frame.BranchOf(file)?.Locate((uint)file);

    private bool IsFolder(ulong id) => Get(id) is { Kind: NodeKind.Folder };

    private Listing ListingOf(ulong folder) => _listings.GetOrAdd(folder, static (id, frame) => frame.BranchOf(id)!.List((uint)id), _frame);

    private Node? Resolve(Node start, string path, bool followLastLink)
    {
        Node? node = start;

        // A trailing slash asks for a folder, as "/." does.
        foreach (string name in (path.EndsWith('/') ? path + "." : path).Split('/', StringSplitOptions.RemoveEmptyEntries))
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

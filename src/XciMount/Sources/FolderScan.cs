using XciMount.Faults;
using XciMount.Jobs;
using XciMount.Names;

namespace XciMount.Sources;

/// <summary>Changes whenever a file of a dump is written or replaced.</summary>
internal readonly record struct FileStamp(long Size, long Modified, long Changed);

/// <summary>A file or a split set that may be an image.</summary>
/// <param name="Path">Relative to the scanned folder, with slashes.</param>
internal sealed record FoundFile(string Path, SplitSet Set, FileStamp Stamp);

/// <summary>
/// Finds the files at any depth of a folder. It opens none, follows links, and takes each place once.
/// </summary>
internal sealed class FolderScan
{
    // What systems keep at the top of a drive, closed to users.
    private static readonly string[] s_systemFolders = ["lost+found", "System Volume Information"];

    private readonly string _top;
    private readonly IReadOnlyCollection<string> _skipped;
    private readonly HashSet<string> _seen = [];
    private readonly HashSet<string> _holdingFolders = [];
    private readonly List<Item> _files = [];
    private readonly List<Item> _links = [];
    private int _count;

    /// <param name="skipped">The full paths of folders that must not be touched, such as the mount point.</param>
    /// <exception cref="NotAnImageException">The folder cannot be read, or is past the limits of a library.</exception>
    public FolderScan(string folder, IReadOnlyCollection<string> skipped)
    {
        _top = Path.GetFullPath(folder);
        _skipped = skipped;
        Walk([Describe("")], isBehindLink: false);
        if (UnreadableFiles.Concat(UnreadableFolders).FirstOrDefault(found => found.Path == "").Fault is { } fault)
        {
            throw fault;
        }

        // Links come last, so that a place goes by its own path where it has one.
        while (_links.Count > 0)
        {
            Item[] links = [.. _links];
            _links.Clear();
            Walk([.. links.Where(link => _seen.Add(link.Facts!.Identity))], isBehindLink: true);
        }

        foreach (IGrouping<string, Item> folderFiles in _files.GroupBy(file => TreePath.Parent(file.Path)))
        {
            Dictionary<string, FileFacts> byName =
                folderFiles.ToDictionary(file => TreePath.Name(file.Path), file => file.Facts!);
            AddFiles(folderFiles.Key, byName);
        }

        Found.Sort((left, right) => string.CompareOrdinal(left.Path, right.Path));
    }

    /// <summary>Sorted by path.</summary>
    public List<FoundFile> Found { get; } = [];

    public List<(string Path, NotAnImageException Fault)> UnreadableFolders { get; } = [];

    /// <summary>What the system does not describe, such as a dead link.</summary>
    public List<(string Path, NotAnImageException Fault)> UnreadableFiles { get; } = [];

    /// <summary>The split sets that have their first part and lack another.</summary>
    public List<(string Path, NotAnImageException Fault)> BrokenSets { get; } = [];

    // One level at a time, since a share answers many requests at once.
    private void Walk(Item[] level, bool isBehindLink)
    {
        while (level.Length > 0)
        {
            _seen.UnionWith(level.Select(item => item.Facts?.Identity).OfType<string>());
            _files.AddRange(level.Where(item => item.Facts?.Kind == FileKind.File));
            Item[] folders = [.. level.Where(item => item.Facts?.Kind == FileKind.Folder)];
            _holdingFolders.UnionWith(folders.Select(folder => TreePath.Parent(folder.Path)));
            Item[] below = DescribeAll(InFlight.Select(folders, List));
            _links.AddRange(below.Where(item => item.Facts is { IsLink: true }));

            // Only a link can lead back, and some shares give equal inode numbers to different files.
            bool IsNew(FileFacts facts) => !isBehindLink || _seen.Add(facts.Identity);

            level = [.. below.Where(item => item.Facts is { IsLink: false } facts && IsNew(facts))];
        }
    }

    // The folders take turns, since a file system may answer only one lookup at a time in each.
    private Item[] DescribeAll(List<string>[] listings)
    {
        string[] paths = [.. listings.SelectMany(listing => listing)];
        int[] turns = [.. listings.SelectMany(listing => Enumerable.Range(0, listing.Count))];
        int[] order = [.. Enumerable.Range(0, paths.Length).OrderBy(index => turns[index])];
        Item[] items = InFlight.Select(order, index => Describe(paths[index]));
        Array.Sort(order, items);
        return items;
    }

    private List<string> List(Item folder)
    {
        if (folder.Path.Count('/') >= Limits.LibraryDepth)
        {
            throw PastLimit($"has folders over {Limits.LibraryDepth} deep");
        }

        List<string> paths = [];
        try
        {
            IEnumerable<string> entries = Directory.EnumerateFileSystemEntries(FullPath(folder.Path));
            foreach (string entry in entries.Where(entry => !IsLitter(entry) && !IsSkipped(entry)))
            {
                if (Interlocked.Increment(ref _count) > Limits.LibraryFiles)
                {
                    throw PastLimit($"holds over {Limits.LibraryFiles:N0} files");
                }

                paths.Add(TreePath.Join(folder.Path, Path.GetFileName(entry)));
            }
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            Refuse(UnreadableFolders, folder.Path, FileErrors.Describe(error), "Check your right to read it.");
        }

        return [.. paths.Distinct().Order(StringComparer.Ordinal)];
    }

    // macOS leaves a ._game.xci beside each file on a memory card or share.
    private static bool IsLitter(string entry) =>
        Path.GetFileName(entry) is var name && (name is ['.', '_', ..] || s_systemFolders.Contains(name));

    private bool LeadsToSkipped(string link) =>
        Directory.ResolveLinkTarget(link, returnFinalTarget: true) is { } target
        && IsSkipped(Path.TrimEndingDirectorySeparator(target.FullName));

    // By its folder, which may be reached through a link. The place itself is not asked: it may be stalled, or an
    // automounter's.
    private bool IsSkipped(string entry) => _skipped.Any(place =>
        Path.GetFileName(place.AsSpan()).SequenceEqual(Path.GetFileName(entry.AsSpan()))
        && IsSameFolder(Path.GetDirectoryName(place), Path.GetDirectoryName(entry)));

    private static bool IsSameFolder(string? one, string? other)
    {
        try
        {
            return one == other
                || (one is not null && other is not null && FileFacts.Of(one).Identity == FileFacts.Of(other).Identity);
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return false;
        }
    }

    private Item Describe(string path)
    {
        try
        {
            FileFacts facts = FileFacts.Of(FullPath(path));
            bool isSkipped = facts is { IsLink: true, Kind: FileKind.Folder } && LeadsToSkipped(FullPath(path));
            return new Item(path, isSkipped ? null : facts);
        }
        catch (FileNotFoundException) when (path.Contains('\uFFFD'))
        {
            // Its kind cannot be asked either, so its name must do.
            bool isFile = Path.HasExtension(path);
            Refuse(isFile ? UnreadableFiles : UnreadableFolders, path, "its name is not UTF-8", "Rename it.");
        }
        catch (FileNotFoundException)
        {
            Refuse(UnreadableFiles, path, "it is a dead link, or has gone", "Check the drive that it lies on.");
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            Refuse(UnreadableFiles, path, FileErrors.Describe(error), "Check your right to read it.");
        }

        return new Item(path, Facts: null);
    }

    private void AddFiles(string folder, Dictionary<string, FileFacts> files)
    {
        static FileStamp Add(FileStamp sum, FileFacts file) =>
            new(sum.Size + file.Size, sum.Modified + file.Modified, sum.Changed + file.Changed);

        FileStamp StampOf(IEnumerable<string> names) =>
            names.Select(name => files[name]).Aggregate(default(FileStamp), Add);

        // Without a first part, a name such as "Game v1.20" only happens to end in a number.
        IGrouping<string, PartName>[] sets = [.. PartName.Among(files.Keys)
            .GroupBy(part => part.Set)
            .Where(set => set.Any(part => part.Number <= part.FirstNumber))];
        foreach (string name in files.Keys.Except(sets.SelectMany(set => set).Select(part => part.Name)))
        {
            string path = TreePath.Join(folder, name);
            Found.Add(new FoundFile(path, new SplitSet([FullPath(path)], NextPart: null), StampOf([name])));
        }

        foreach (IGrouping<string, PartName> set in sets)
        {
            // Parts that are bare numbers have no name but their folder's.
            bool isAlone = set.Count() == files.Count && !_holdingFolders.Contains(folder);
            bool isTheFolder = set.Key.Length == 0 && folder.Length > 0 && isAlone;
            string path = isTheFolder ? folder : TreePath.Join(folder, set.MinBy(part => part.Number)!.Name);
            try
            {
                SplitSet ordered = SplitSet.Order(FullPath(folder), [.. set]);
                Found.Add(new FoundFile(path, ordered, StampOf(set.Select(part => part.Name))));
            }
            catch (NotAnImageException fault)
            {
                BrokenSets.Add((path, fault));
            }
        }
    }

    private void Refuse(List<(string, NotAnImageException)> list, string path, string reason, string remedy)
    {
        lock (list)
        {
            string cause = $"{FullPath(path)} cannot be opened: {reason}";
            list.Add((path, new NotAnImageException(cause, remedy) { IsPassing = true }));
        }
    }

    private string FullPath(string path) => Path.Join(_top, path.Replace('/', Path.DirectorySeparatorChar));

    private NotAnImageException PastLimit(string what) =>
        new($"{_top} {what}, which is past the limit of a library", "Name the folder that holds your dumps.");

    /// <param name="Facts">Null for what cannot be described.</param>
    private sealed record Item(string Path, FileFacts? Facts);
}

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
    private readonly string _top;
    private readonly IReadOnlyCollection<string> _skipped;
    private readonly HashSet<string> _seen = [];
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
        if (Unreadable.Find(failure => failure.Path.Length == 0).Fault is { } fault)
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

    /// <summary>The folders and files that the system refuses.</summary>
    public List<(string Path, NotAnImageException Fault)> Unreadable { get; } = [];

    /// <summary>The split sets that lack a part.</summary>
    public List<(string Path, NotAnImageException Fault)> BrokenSets { get; } = [];

    // One level at a time, since a share answers many requests at once.
    private void Walk(Item[] level, bool isBehindLink)
    {
        while (level.Length > 0)
        {
            _seen.UnionWith(level.Select(item => item.Facts?.Identity).OfType<string>());
            _files.AddRange(level.Where(item => item.Facts?.Kind == FileKind.File));
            Item[] folders = [.. level.Where(item => item.Facts?.Kind == FileKind.Folder)];
            string[] paths = [.. InFlight.Select(folders, List).SelectMany(listed => listed)];
            Item[] below = InFlight.Select(paths, Describe);
            _links.AddRange(below.Where(item => item.Facts is { IsLink: true }));

            // Only a link can lead back, and some shares give equal inode numbers to different files.
            bool IsNew(FileFacts facts) => !isBehindLink || _seen.Add(facts.Identity);

            level = [.. below.Where(item => item.Facts is { IsLink: false } facts && IsNew(facts))];
        }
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
            foreach (string entry in entries.Where(entry => !IsSkipped(entry)))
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
            Refuse(folder.Path, FileErrors.Describe(error), "Check your right to read it.");
        }

        return [.. paths.Distinct().Order(StringComparer.Ordinal)];
    }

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
            return new Item(path, FileFacts.Of(FullPath(path)));
        }
        catch (FileNotFoundException) when (path.Contains('\uFFFD'))
        {
            Refuse(path, "its name is not UTF-8", "Rename it.");
        }
        catch (FileNotFoundException) when (path.Length > 0)
        {
            // A dead link, or a file that has just been moved away.
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            Refuse(path, FileErrors.Describe(error), "Check your right to read it.");
        }

        return new Item(path, Facts: null);
    }

    private void AddFiles(string folder, Dictionary<string, FileFacts> files)
    {
        static FileStamp Add(FileStamp sum, FileFacts file) =>
            new(sum.Size + file.Size, sum.Modified + file.Modified, sum.Changed + file.Changed);

        FileStamp StampOf(IEnumerable<string> names) =>
            names.Select(name => files[name]).Aggregate(default(FileStamp), Add);

        List<PartName> parts = PartName.Among(files.Keys);
        foreach (string name in files.Keys.Except(parts.Select(part => part.Name)))
        {
            string path = TreePath.Join(folder, name);
            Found.Add(new FoundFile(path, new SplitSet([FullPath(path)], NextPart: null), StampOf([name])));
        }

        foreach (IGrouping<string, PartName> set in parts.GroupBy(part => part.Set))
        {
            // Parts that are bare numbers have no name but their folder's.
            bool isTheFolder = set.Key.Length == 0 && folder.Length > 0 && set.Count() == files.Count;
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

    private void Refuse(string path, string reason, string remedy)
    {
        lock (Unreadable)
        {
            string cause = $"{FullPath(path)} cannot be opened: {reason}";
            Unreadable.Add((path, new NotAnImageException(cause, remedy) { IsPassing = true }));
        }
    }

    private string FullPath(string path) => Path.Join(_top, path.Replace('/', Path.DirectorySeparatorChar));

    private NotAnImageException PastLimit(string what) =>
        new($"{_top} {what}, which is past the limit of a library", "Name the folder that holds your dumps.");

    /// <param name="Facts">Null for what cannot be described.</param>
    private sealed record Item(string Path, FileFacts? Facts);
}

using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Titles;
using XciMount.Tree;
using XciMount.Tree.Layouts;

namespace XciMount.Comparison;

/// <param name="Changes">By path.</param>
/// <param name="Unreadable">What could not be compared, and is in no change.</param>
/// <param name="Skipped">The folders of the games that lack the older version.</param>
public sealed record DiffResult(IReadOnlyList<FileChange> Changes, IReadOnlyList<Problem> Unreadable, IReadOnlyList<string> Skipped);

/// <summary>Finds the files that differ between two versions. It settles what it can from tables, and compares bytes for the rest.</summary>
public sealed class VersionDiff
{
    private const int BufferSize = 2 << 20;

    private readonly Library _library;
    private readonly CancellationToken _cancellation;
    private readonly List<FileChange> _changes = [];
    private readonly List<(FilePair Pair, long Bytes)> _unsettled = [];
    private readonly ProblemList _unreadable = new();
    private readonly byte[] _buffer = new byte[BufferSize];

    private VersionDiff(Library library, CancellationToken cancellation) => (_library, _cancellation) = (library, cancellation);

    /// <summary>From a version to the one that the tree shows. Paths are those of its titles view.</summary>
    /// <param name="from">As a user names it. Null is the base.</param>
    /// <exception cref="VersionException">It is not on hand, or is ambiguous.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static DiffResult Since(string? from, ImageTree tree, WorkProgress progress, CancellationToken cancellation)
    {
        Dictionary<ulong, Title> older = tree.Library.TitlesAt(from ?? VersionChoice.Base).ToDictionary(title => title.Id);
        VersionDiff diff = new(tree.Library, cancellation);
        List<string> skipped = [];
        foreach (Title title in tree.Library.Titles)
        {
            string folder = new TitleLayout(tree.Library, title, asLinks: false).FolderName;
            if (older.TryGetValue(title.Id, out Title? before))
            {
                diff.CompareTitle(folder, before, title);
                diff.CompareBytes(progress);
            }
            else
            {
                skipped.Add(folder);
            }
        }

        return new DiffResult([.. diff._changes.OrderBy(change => change.Path, Utf8Order.Instance)], diff._unreadable.Merge(), skipped);
    }

    private static Dictionary<string, TitlePart> PartsOf(Title title) =>
        TitlePart.Of(title).Where(part => part.Path.Split('/')[0] is not (TitlePart.BaseFolder or TitlePart.DlcFolder)).ToDictionary(part => part.Path);

    private void CompareTitle(string folder, Title older, Title newer)
    {
        (Dictionary<string, TitlePart> before, Dictionary<string, TitlePart> after) = (PartsOf(older), PartsOf(newer));
        foreach (string path in after.Keys.Union(before.Keys))
        {
            (TitlePart? one, TitlePart? other) = (before.GetValueOrDefault(path), after.GetValueOrDefault(path));
            if (one?.Listed.Id != other?.Listed.Id)
            {
                Guard($"{folder}/{path}", () => CompareSections($"{folder}/{path}", Open(one), Open(other)));
            }
        }
    }

    private NcaSection? Open(TitlePart? part) => part is null ? null
        : _library.Open(part.Nca ?? throw CatalogFaults.Absent(part.Release, part.Listed)).Section(part.SectionName);

    private void CompareSections(string path, NcaSection? older, NcaSection? newer)
    {
        SectionPair? pair = older is null || newer is null ? null : new SectionPair(older, newer);
        if (pair is not null && SectionPair.HaveOneHash(pair.Older, pair.Newer) && !pair.Older.Header.IsSparse && !pair.Newer.Header.IsSparse)
        {
            return;
        }

        Stack<(string Path, Side Older, Side Newer)> folders = new([(path, Side.TopOf(older), Side.TopOf(newer))]);
        while (folders.TryPop(out (string Path, Side Older, Side Newer) folder))
        {
            _cancellation.ThrowIfCancellationRequested();
            Guard(folder.Path, () => CompareFolder(folder.Path, folder.Older, folder.Newer, pair, folders));
        }
    }

    private void CompareFolder(string path, Side older, Side newer, SectionPair? pair, Stack<(string, Side, Side)> waiting)
    {
        // Not by the platform's rules for case: a file that changes only its case is one deleted and one added.
        Dictionary<string, StoredItem> before = older.List(_library.Names, out older);
        Dictionary<string, StoredItem> after = newer.List(_library.Names, out newer);
        foreach (string name in after.Keys.Union(before.Keys))
        {
            string below = TreePath.Join(path, name);
            StoredItem? one = before.TryGetValue(name, out StoredItem item) ? item : null;
            StoredItem? other = after.TryGetValue(name, out item) ? item : null;
            if (one is { IsFolder: true } || other is { IsFolder: true })
            {
                waiting.Push((below, older.Enter(one), newer.Enter(other)));
            }

            bool isUnknown = older.IsUnstored || newer.IsUnstored;
            CompareFiles(below, one is { IsFolder: false } ? one : null, other is { IsFolder: false } ? other : null, isUnknown, pair);
        }
    }

    private void CompareFiles(string path, StoredItem? older, StoredItem? newer, bool isUnknown, SectionPair? sections)
    {
        if (older is { } one && newer is { } other && one.Size == other.Size)
        {
            FilePair pair = new(path, sections!, one, other);
            Guard(path, () => _unsettled.AddRange(pair.Unsettled().Sum(run => run.Length) is > 0 and long bytes ? [(pair, bytes)] : []));
        }
        else if (older is not null || newer is not null)
        {
            ChangeKind kind = isUnknown ? ChangeKind.M : older is null ? ChangeKind.A : newer is null ? ChangeKind.D : ChangeKind.M;
            _changes.Add(new FileChange(kind, path));
        }
    }

    // Section by section and in the order of the bytes, as a drive likes it.
    private void CompareBytes(WorkProgress progress)
    {
        progress.TotalBytes += _unsettled.Sum(file => file.Bytes);
        foreach ((FilePair pair, long bytes) in _unsettled.GroupBy(file => file.Pair.Sections).SelectMany(files => files.OrderBy(file => file.Pair.Newer.Offset)))
        {
            long left = bytes;
            void OnRead(int count)
            {
                _cancellation.ThrowIfCancellationRequested();
                progress.Add(count);
                left -= count;
            }

            _cancellation.ThrowIfCancellationRequested();
            Guard(pair.Path, () => _changes.AddRange(pair.Differs(_buffer, OnRead) ? [new FileChange(ChangeKind.M, pair.Path)] : []));
            progress.Add(left);
        }

        _unsettled.Clear();
    }

    private void Guard(string path, Action compare)
    {
        try
        {
            compare();
        }
        catch (ImageException fault)
        {
            _unreadable.Add(path, fault);
        }
    }

    /// <summary>A folder of one version.</summary>
    /// <param name="Section">Null where the version has no such folder.</param>
    /// <param name="IsUnstored">Whether a sparse base leaves out its table, so that nothing is known of it.</param>
    private readonly record struct Side(NcaSection? Section, uint Folder, bool IsUnstored)
    {
        public static Side TopOf(NcaSection? section) => new(section, IFileSystem.Root, IsUnstored: false);

        public Side Enter(StoredItem? item) => item is { IsFolder: true } folder ? this with { Folder = folder.Id } : this with { Section = null };

        /// <param name="listed">Itself, as it has turned out to be.</param>
        public Dictionary<string, StoredItem> List(NameRules names, out Side listed)
        {
            try
            {
                listed = this;
                return Section?.Files.ListAsShown(Folder, names).ToDictionary() ?? [];
            }
            catch (SparseHoleException) when (Section is { Header.IsPatch: false })
            {
                listed = new Side(Section: null, Folder, IsUnstored: true);
                return [];
            }
        }
    }
}

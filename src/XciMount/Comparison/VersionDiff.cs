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

/// <summary>
/// Finds the files that differ between two versions. It settles what it can from tables, and compares bytes for the
/// rest.
/// </summary>
public sealed class VersionDiff
{
    private const int BufferSize = 2 << 20;

    private readonly Library _library;
    private readonly CancellationToken _cancellation;
    private readonly List<FileChange> _changes = [];
    private readonly List<(FilePair Pair, long Bytes)> _unsettled = [];
    private readonly ProblemList _unreadable = new();
    private readonly byte[] _buffer = new byte[BufferSize];

    private VersionDiff(Library library, CancellationToken cancellation) =>
        (_library, _cancellation) = (library, cancellation);

    /// <summary>From a version to the one that the tree shows. Paths are those of its titles view.</summary>
    /// <param name="from">As a user names it. Null is the base.</param>
    /// <exception cref="VersionException">It is not on hand, or is ambiguous.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static DiffResult Since(string? from, ImageTree tree, WorkProgress progress, CancellationToken cancellation)
    {
        Dictionary<ulong, Title> older = tree.Library.TitlesAt(from ?? VersionChoice.Base)
            .ToDictionary(title => title.Id);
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

        FileChange[] changes = [.. diff._changes.OrderBy(change => change.Path, Utf8Order.Instance)];
        return new DiffResult(changes, diff._unreadable.Merge(), skipped);
    }

    private static Dictionary<string, TitlePart> PartsOf(Title title) => TitlePart.AllOf(title)
        .Where(part => part.Path.Split('/')[0] is not (TitlePart.BaseFolder or TitlePart.DlcFolder))
        .ToDictionary(part => part.Path);

    private void CompareTitle(string folder, Title older, Title newer)
    {
        Dictionary<string, TitlePart> before = PartsOf(older);
        Dictionary<string, TitlePart> after = PartsOf(newer);
        foreach (string path in after.Keys.Union(before.Keys))
        {
            (TitlePart? one, TitlePart? other) = (before.GetValueOrDefault(path), after.GetValueOrDefault(path));
            if (one?.Listed.Id != other?.Listed.Id)
            {
                Guard($"{folder}/{path}", () => CompareSections($"{folder}/{path}", Open(one), Open(other)));
            }
        }
    }

    private NcaSection? Open(TitlePart? part)
    {
        if (part is null)
        {
            return null;
        }

        HeldNca nca = part.Nca ?? throw CatalogFaults.Absent(part.Release, part.Listed);
        return _library.Open(nca).Section(part.SectionName);
    }

    private void CompareSections(string path, NcaSection? older, NcaSection? newer)
    {
        SectionPair? pair = older is null || newer is null ? null : new SectionPair(older, newer);
        if (pair is { AreEqual: true })
        {
            return;
        }

        Stack<FolderPair> folders = new([new FolderPair(path, FolderSide.TopOf(older), FolderSide.TopOf(newer))]);
        while (folders.TryPop(out FolderPair folder))
        {
            _cancellation.ThrowIfCancellationRequested();
            Guard(folder.Path, () => CompareFolder(folder, pair, folders));
        }
    }

    private void CompareFolder(FolderPair folder, SectionPair? pair, Stack<FolderPair> waiting)
    {
        // Not by the platform's rules for case: a file that changes only its case is one deleted and one added.
        Dictionary<string, StoredItem> before = folder.Older.List(_library.Names, out FolderSide older);
        Dictionary<string, StoredItem> after = folder.Newer.List(_library.Names, out FolderSide newer);
        bool isUnknown = older.IsUnstored || newer.IsUnstored;
        foreach (string name in after.Keys.Union(before.Keys))
        {
            string below = TreePath.Join(folder.Path, name);
            StoredItem? one = before.TryGetValue(name, out StoredItem item) ? item : null;
            StoredItem? other = after.TryGetValue(name, out item) ? item : null;
            if (one is { IsFolder: true } || other is { IsFolder: true })
            {
                waiting.Push(new FolderPair(below, older.Enter(one), newer.Enter(other)));
            }

            CompareFiles(below, IfFile(one), IfFile(other), isUnknown, pair);
        }
    }

    private static StoredItem? IfFile(StoredItem? item) => item is { IsFolder: false } ? item : null;

    private void CompareFiles(string path, StoredItem? older, StoredItem? newer, bool isUnknown, SectionPair? sections)
    {
        if (older is { } one && newer is { } other && one.Size == other.Size)
        {
            Guard(path, () => QueueIfUnsettled(new FilePair(path, sections!, one, other)));
        }
        else if (older is not null || newer is not null)
        {
            ChangeKind kind = (older, newer) switch
            {
                (null, _) when !isUnknown => ChangeKind.A,
                (_, null) when !isUnknown => ChangeKind.D,
                _ => ChangeKind.M,
            };
            _changes.Add(new FileChange(kind, path));
        }
    }

    private void QueueIfUnsettled(FilePair pair)
    {
        long bytes = pair.Unsettled().Sum(run => run.Length);
        if (bytes > 0)
        {
            _unsettled.Add((pair, bytes));
        }
    }

    // Section by section and in the order of the bytes, as a drive likes it.
    private void CompareBytes(WorkProgress progress)
    {
        progress.TotalBytes += _unsettled.Sum(file => file.Bytes);
        IEnumerable<(FilePair, long)> inOrder = _unsettled
            .GroupBy(file => file.Pair.Sections)
            .SelectMany(files => files.OrderBy(file => file.Pair.Newer.Offset));
        foreach ((FilePair pair, long bytes) in inOrder)
        {
            long left = bytes;
            void OnRead(int count)
            {
                _cancellation.ThrowIfCancellationRequested();
                progress.Add(count);
                left -= count;
            }

            _cancellation.ThrowIfCancellationRequested();
            Guard(pair.Path, () =>
            {
                if (pair.Differs(_buffer, OnRead))
                {
                    _changes.Add(new FileChange(ChangeKind.M, pair.Path));
                }
            });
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

    private readonly record struct FolderPair(string Path, FolderSide Older, FolderSide Newer);
}

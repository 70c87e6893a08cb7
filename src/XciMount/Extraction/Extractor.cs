using Microsoft.Win32.SafeHandles;
using XciMount.Jobs;
using XciMount.Tree;

namespace XciMount.Extraction;

/// <summary>Copies a tree, or parts of it, to disk. A file has its name only once it is whole and verified.</summary>
public sealed class Extractor
{
    // A thread takes neighbouring small files together, so that threads do not wait for each other's blocks and folders.
    private const int MostFilesInBatch = 128;
    private const long MostBytesInBatch = 1 << 20;

    private readonly Destination _destination;
    private readonly ExtractFaults _faults;
    private readonly List<PlannedFile> _files;
    private readonly WorkProgress _progress;
    private readonly CancellationToken _cancellation;
    private readonly Lock _lock = new();
    private readonly List<PartFile> _largeParts = [];
    private int _nextFile;
    private long _filesWritten;
    private long _bytesWritten;
    private long _filesSkipped;

    private Extractor(
        Destination destination, ExtractFaults faults, List<PlannedFile> files, WorkProgress progress, CancellationToken cancellation)
    {
        _destination = destination;
        _faults = faults;
        _files = files;
        _progress = progress;
        _cancellation = cancellation;
    }

    private bool MustStop => _cancellation.IsCancellationRequested || _faults.IsDiskFull;

    /// <param name="patterns">Paths and globs; none means all. Each match keeps its path below the destination.</param>
    /// <param name="force">Whether to overwrite what differs.</param>
    /// <exception cref="ExtractException">A pattern matches nothing, or the destination cannot be made.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled, and has removed what was half written.</exception>
    public static ExtractResult Extract(
        ImageTree tree, string destinationPath, IReadOnlyList<string> patterns, bool force, WorkProgress progress,
        CancellationToken cancellation)
    {
        ExtractFaults faults = new();
        Selection selection = new(tree, faults.Unreadable);
        foreach (string pattern in patterns.DefaultIfEmpty(""))
        {
            if (!selection.Add(pattern))
            {
                throw new ExtractException($"nothing in the image matches {pattern}", "See the paths with 'xcimount ls -R'.");
            }
        }

        Destination destination = new(force);
        ExtractPlan plan = new(tree, destination, Destination.OpenTop(destinationPath), faults, cancellation);
        foreach ((string path, Node node) in selection.Roots)
        {
            plan.Add(path, node);
        }

        plan.Files.Sort((left, right) => left.Extent.Position.CompareTo(right.Extent.Position));
        progress.TotalBytes = plan.Files.Sum(file => file.Extent.Size);
        Extractor extractor = new(destination, faults, plan.Files, progress, cancellation);
        Workers.Run(extractor.Work);
        cancellation.ThrowIfCancellationRequested();
        foreach ((OutputFolder folder, long time) in plan.NewFolders)
        {
            faults.Guard(folder.TreePath, () => Directory.SetLastWriteTimeUtc(folder.DiskPath, DateTime.UnixEpoch.AddSeconds(time)));
        }

        return new ExtractResult(
            extractor._filesWritten, extractor._bytesWritten, extractor._filesSkipped,
            faults.Unreadable.Merge(), faults.Unwritten.Merge(), faults.Warnings.Merge(), faults.IsDiskFull);
    }

    private void Work()
    {
        byte[] buffer = GC.AllocateUninitializedArray<byte>(PartFile.ChunkSize, pinned: true);
        while (!MustStop && TakeBatch() is var (first, end) && first < end)
        {
            for (int number = first; number < end && !MustStop; number++)
            {
                Start(number, buffer);
            }
        }

        // With no file left to start, help with the large ones that are under way.
        while (!MustStop && JoinLargePart() is { } part)
        {
            Copy(part, buffer);
        }
    }

    private (int First, int End) TakeBatch()
    {
        lock (_lock)
        {
            int first = _nextFile;
            for (long bytes = 0; _nextFile < _files.Count && _nextFile - first < MostFilesInBatch && bytes < MostBytesInBatch; _nextFile++)
            {
                bytes += _files[_nextFile].Extent.Size;
            }

            return (first, _nextFile);
        }
    }

    private PartFile? JoinLargePart()
    {
        lock (_lock)
        {
            return _largeParts.Find(part => part.Unclaimed > 0 && part.TryJoin());
        }
    }

    private void Start(int number, byte[] buffer)
    {
        PlannedFile file = _files[number];
        PartFile? part = null;
        try
        {
            FileInfo? found = file.Folder.IsNew ? null : Destination.Inspect(file.DiskPath);
            if (found is not null && IsDone(file, found, buffer))
            {
                Interlocked.Increment(ref _filesSkipped);
            }
            else
            {
                if (found is not null)
                {
                    _destination.CheckReplaceable(found);
                }

                part = new PartFile(file, _destination.PartPath(file.Folder, number), replaces: found is not null);
            }
        }
        catch (Exception error) when (ExtractFaults.IsExpected(error))
        {
            _faults.Record(file.TreePath, error);
        }

        if (part is null)
        {
            _progress.Add(file.Extent.Size);
            return;
        }

        if (file.Extent.Size > MostBytesInBatch)
        {
            lock (_lock)
            {
                _largeParts.RemoveAll(large => large.Unclaimed == 0);
                _largeParts.Add(part);
            }
        }

        Copy(part, buffer);
    }

    private void Copy(PartFile part, byte[] buffer)
    {
        try
        {
            while (!MustStop && part.CopyChunk(buffer) is > 0 and int length)
            {
                _progress.Add(length);
            }
        }
        catch (Exception error) when (ExtractFaults.IsExpected(error))
        {
            part.Abandon();
            _faults.Record(part.Planned.TreePath, error);
        }
        finally
        {
            if (part.Leave())
            {
                Finish(part);
            }
        }
    }

    private void Finish(PartFile part)
    {
        try
        {
            _progress.Add(MustStop ? 0 : part.Unwritten);
            if (part.Finish())
            {
                Interlocked.Increment(ref _filesWritten);
                Interlocked.Add(ref _bytesWritten, part.Planned.Extent.Size);
            }
        }
        catch (Exception error) when (ExtractFaults.IsExpected(error))
        {
            _faults.Record(part.Planned.TreePath, error);
        }
    }

    // Size and time decide, as for rsync. Where the time differs, and always with --force, the bytes do.
    private bool IsDone(PlannedFile file, FileInfo found, byte[] buffer)
    {
        if (!found.Exists || Destination.IsLink(found) || found.Length != file.Extent.Size)
        {
            return false;
        }

        if (file.Extent.Size == 0 || (!_destination.Force && found.LastWriteTimeUtc == DateTime.UnixEpoch.AddSeconds(file.Time)))
        {
            return true;
        }

        using SafeFileHandle existing = File.OpenHandle(found.FullName);
        int half = buffer.Length / 2;
        for (long offset = 0; offset < file.Extent.Size && !MustStop; offset += half)
        {
            Span<byte> ours = buffer.AsSpan(0, (int)Math.Min(half, file.Extent.Size - offset));
            file.Extent.Storage.Read(file.Extent.Offset + offset, ours);
            if (!ours.SequenceEqual(buffer.AsSpan(half, RandomAccess.Read(existing, buffer.AsSpan(half, ours.Length), offset))))
            {
                return false;
            }
        }

        return true;
    }
}

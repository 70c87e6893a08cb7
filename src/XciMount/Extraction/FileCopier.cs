using XciMount.Jobs;
using XciMount.Storage.Native;

namespace XciMount.Extraction;

/// <summary>Writes the planned files, on as many threads as call <see cref="Work"/>.</summary>
internal sealed class FileCopier
{
    private readonly List<PlannedFile> _files;
    private readonly Destination _destination;
    private readonly ExtractFaults _faults;
    private readonly WorkProgress _progress;
    private readonly Func<bool> _mustStop;
    private readonly CopyPace _pace = new();
    private readonly WorkOrder _order;
    private long _filesWritten;
    private long _bytesWritten;
    private long _filesSkipped;

    /// <param name="files">In the order of their places in the image.</param>
    public FileCopier(
        List<PlannedFile> files, bool hasSolidStream, Destination destination, ExtractFaults faults,
        WorkProgress progress, CancellationToken cancellation)
    {
        _files = files;
        _destination = destination;
        _faults = faults;
        _progress = progress;
        _mustStop = () => cancellation.IsCancellationRequested || faults.IsDiskFull;
        _order = new WorkOrder(files, _pace, hasSolidStream);
    }

    public ExtractResult Result => new(
        _filesWritten, _bytesWritten, _filesSkipped,
        _faults.Unreadable.Merge(), _faults.Unwritten.Merge(), _faults.Warnings.Merge(), _faults.IsDiskFull);

    public void Work()
    {
        using NativeBytes memory = new(PartFile.ChunkSize);
        Span<byte> buffer = memory.Span;
        while (!_mustStop() && _order.Take() is var (first, end, joined))
        {
            if (joined is not null)
            {
                Copy(joined, buffer, isHelper: true);
            }

            // The first in any case: other threads may be waiting to hear of it.
            for (int number = first; number < end && (number == first || !_mustStop()); number++)
            {
                if (Start(number, buffer) is { } part)
                {
                    Copy(part, buffer, isHelper: false);
                }
            }
        }
    }

    private PartFile? Start(int number, Span<byte> buffer)
    {
        PlannedFile file = _files[number];
        PartFile? part = null;
        try
        {
            part = OpenUnlessDone(file, number, buffer);
        }
        catch (Exception error) when (ExtractFaults.IsExpected(error))
        {
            _faults.Record(file.TreePath, error);
        }
        finally
        {
            if (WorkOrder.IsLarge(file))
            {
                _order.Started(part);
            }
        }

        if (part is null)
        {
            _progress.Add(file.Extent.Size);
        }

        return part;
    }

    private PartFile? OpenUnlessDone(PlannedFile file, int number, Span<byte> buffer)
    {
        FileInfo? found = file.Folder.IsNew ? null : Destination.Inspect(file.DiskPath);
        if (found is not null)
        {
            EarlierCopy earlier = new(file, found);
            if (earlier.IsDone(trustsTime: !_destination.Force, buffer, _mustStop))
            {
                Interlocked.Increment(ref _filesSkipped);
                return null;
            }

            if (_destination.Force || !earlier.IsUneditedReport())
            {
                _destination.CheckReplaceable(found);
            }
        }

        return new PartFile(file, _destination.PartPath(file.Folder, number), replaces: found is not null);
    }

    // Whoever started a file stays with it to its end, so a helper may leave at any time.
    private void Copy(PartFile part, Span<byte> buffer, bool isHelper)
    {
        try
        {
            while (MayGoOn(isHelper) && part.CopyChunk(buffer, _pace) is > 0 and int length)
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

    private bool MayGoOn(bool isHelper) => !_mustStop() && !(isHelper && _order.ShouldSpread);

    private void Finish(PartFile part)
    {
        try
        {
            _progress.Add(_mustStop() ? 0 : part.Unwritten);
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
}

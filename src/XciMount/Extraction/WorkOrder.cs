namespace XciMount.Extraction;

/// <summary>
/// Files to start, by their numbers in the plan, or else a large one that is under way and wants help.
/// </summary>
internal readonly record struct Assignment(int First, int End, PartFile? Joined = null);

/// <summary>
/// Hands out the work so that all threads together read the image from front to back: they share each large file. A
/// file takes one write at a time, though. So where the image lies in memory, each thread takes a file of its own.
/// </summary>
/// <param name="files">In the order of their places in the image.</param>
/// <param name="hasSolidStream">Such a stream costs a pass for each place at which it is read, however fast.</param>
internal sealed class WorkOrder(List<PlannedFile> files, CopyPace pace, bool hasSolidStream)
{
    // A thread takes neighbouring small files together, so that threads do not wait for each other's blocks and
    // folders.
    private const int MostFilesInBatch = 128;
    private const long MostBytesInBatch = 1 << 20;

    private readonly object _gate = new();
    private readonly List<PartFile> _underWay = [];
    private int _next;
    private int _largeFilesStarting;

    /// <summary>Whether a thread that helps with another's file should rather ask for new work.</summary>
    public bool ShouldSpread => !hasSolidStream && pace.IsFromMemory && Volatile.Read(ref _next) < files.Count;

    public static bool IsLarge(PlannedFile file) => file.Extent.Size > MostBytesInBatch;

    /// <summary>
    /// Null when nothing is left. A large file comes alone, and must be answered with <see cref="Started"/>.
    /// </summary>
    public Assignment? Take()
    {
        lock (_gate)
        {
            while (!ShouldSpread)
            {
                if (_underWay.Find(part => part.Unclaimed > 0 && part.TryJoin()) is { } joined)
                {
                    return new Assignment(0, 0, joined);
                }

                if (_largeFilesStarting == 0)
                {
                    break;
                }

                Monitor.Wait(_gate);
            }

            return _next < files.Count ? TakeBatch() : null;
        }
    }

    /// <param name="part">Null if the large file is not going to be written.</param>
    public void Started(PartFile? part)
    {
        lock (_gate)
        {
            _largeFilesStarting--;
            Monitor.PulseAll(_gate);
            _underWay.RemoveAll(earlier => earlier.Unclaimed == 0);
            if (part is not null)
            {
                _underWay.Add(part);
            }
        }
    }

    private Assignment TakeBatch()
    {
        int first = _next;
        if (IsLarge(files[first]))
        {
            _largeFilesStarting++;
            return new Assignment(first, ++_next);
        }

        int furthest = Math.Min(files.Count, first + MostFilesInBatch);
        for (long bytes = 0; _next < furthest && bytes < MostBytesInBatch && !IsLarge(files[_next]); _next++)
        {
            bytes += files[_next].Extent.Size;
        }

        return new Assignment(first, _next);
    }
}

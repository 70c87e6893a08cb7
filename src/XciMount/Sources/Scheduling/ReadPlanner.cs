namespace XciMount.Sources.Scheduling;

internal readonly record struct PlannedFetch(ReadRun Run, long Offset, int Length);

/// <summary>
/// Sorts the reads of one drive into runs, and decides what to fetch next. The drive serves one run at a time, in
/// offset order, since every change of place costs a disk as much as reading a megabyte. Not thread-safe.
/// </summary>
internal sealed class ReadPlanner(long longestLead)
{
    public const int FetchSize = 512 << 10;

    // Fetches that end on a page do not split it between two requests.
    private const int Page = 4 << 10;

    private const int MostRuns = 16;

    // Scattered reads keep to this many places, so that they do not push out a long run whose reader is waiting.
    private const int PlacesForShortRuns = 6;

    // The fetching thread is woken for no less than this part of a run's lead.
    private const int TopUpsInLead = 8;

    // The run that was read last comes first.
    private readonly List<ReadRun> _runs = new(MostRuns);
    private readonly SideReads _sideReads = new(longestLead);
    private ReadRun? _served;
    private long _endOfTurn;

    public bool HasWork => Choose() is not null;

    private bool IsTurnUnfinished => _served is { Room: > 0 } && _served.Requested < _endOfTurn;

    /// <summary>
    /// Books a read. If its run is cold, the reader should wait until the run has requested its bytes.
    /// </summary>
    public ReadRun Note(IFetchSource source, long offset, int length)
    {
        ReadRun run = TakeOutRun(source, offset, length);
        _runs.Insert(0, run);
        run.Add(offset, length);
        _sideReads.Note(run, offset, length, _runs);
        if (!run.IsCold)
        {
            run.Bypass(offset + length);
        }

        return run;
    }

    public PlannedFetch? Next()
    {
        if (Choose() is not { } run)
        {
            return null;
        }

        if (run != _served || !IsTurnUnfinished)
        {
            _served?.HasLostTurn |= run != _served;
            (_served, _endOfTurn) = (run, run.Limit);
        }

        int length = (int)Math.Min(run.Room, FetchSize - run.Requested % Page);
        return new PlannedFetch(run, run.Take(length), length);
    }

    private ReadRun? Choose()
    {
        ReadRun? returning = null;
        foreach (ReadRun run in _runs)
        {
            if (run == _served || !run.IsHungry)
            {
                continue;
            }

            // A reader at a new place has most likely left the old one. One that comes back takes turns between the
            // two.
            if (!run.HasLostTurn)
            {
                return run;
            }

            returning = run;
        }

        if (IsTurnUnfinished)
        {
            return _served;
        }

        if (returning is not null)
        {
            return returning;
        }

        if (_runs is [ReadRun latest, ..] && NeedsTopUp(latest))
        {
            return latest;
        }

        return _served is { IsHungry: true } ? _served : null;
    }

    private static bool NeedsTopUp(ReadRun run) =>
        run.IsHungry || run.Room >= Math.Max(run.Lead / TopUpsInLead, FetchSize);

    private ReadRun TakeOutRun(IFetchSource source, long offset, int length)
    {
        int shortRuns = 0;
        int oldestShort = -1;
        for (int index = 0; index < _runs.Count; index++)
        {
            ReadRun run = _runs[index];
            if (run.Takes(source, offset, length))
            {
                _runs.RemoveAt(index);
                return run;
            }

            if (!run.IsEarning)
            {
                (shortRuns, oldestShort) = (shortRuns + 1, index);
            }
        }

        if (_runs.Count == MostRuns)
        {
            int dropped = shortRuns >= PlacesForShortRuns ? oldestShort : MostRuns - 1;
            _runs[dropped].Stop();
            _runs.RemoveAt(dropped);
        }

        return new ReadRun(source, offset, longestLead);
    }
}

namespace XciMount.Sources.Scheduling;

/// <summary>
/// Reads of one file that lie close together and move forward, whoever makes them. A run earns its lead by reading, so
/// the bytes that are fetched in vain are bounded by those that were wanted.
/// </summary>
internal sealed class ReadRun(IFetchSource source, long start, long longestLead)
{
    private const int BytesBeforeEarning = 1 << 20;
    private const int EarnedForEachByte = 3;

    // A read this far ahead still belongs to the run: it may have overtaken another, or skipped a small file.
    private const int LeastSlack = 128 << 10;
    private const int MostSlack = 2 << 20;

    // One slow read may be the fault of a busy processor, and is only worth a trial. A slow fetch is proof.
    private const int TrialBytes = 2 << 20;
    private const int PatienceAfterProof = 64 << 20;

    private long _start = start;

    // How many more bytes may turn out to be in memory already before fetching stops.
    private long _patience;

    public IFetchSource Source => source;

    /// <summary>The end of the furthest read.</summary>
    public long Position { get; private set; } = start;

    /// <summary>The end of what the drive was asked for.</summary>
    public long Requested { get; private set; } = start;

    /// <summary>The end of what may be fetched.</summary>
    public long Limit { get; private set; } = start;

    public long BytesRead { get; private set; }

    /// <summary>Whether the drive has left it for another run before.</summary>
    public bool HasLostTurn { get; set; }

    public bool IsEarning => BytesRead > BytesBeforeEarning;

    /// <summary>
    /// Whether its bytes are known to come from the drive, so that readers should leave the asking to the queue.
    /// </summary>
    public bool IsCold => _patience > TrialBytes;

    public long Lead => Limit - Position;

    /// <summary>What may be fetched now.</summary>
    public long Room => _patience > 0 ? Math.Max(Math.Min(Limit, source.Length) - Requested, 0) : 0;

    /// <summary>Whether its readers have caught up with the drive.</summary>
    public bool IsHungry => Room > 0 && Requested <= Position;

    /// <summary>Whether the bytes up to an offset are still to be asked for, and by the queue.</summary>
    public bool WillRequest(long end) => IsCold && Room > 0 && Requested < end;

    public bool Takes(IFetchSource file, long offset, int length)
    {
        long slack = Math.Clamp(BytesRead + length, LeastSlack, MostSlack);
        long first = Math.Max(_start, Position - longestLead);
        return file == source && offset >= first && offset <= Limit + slack;
    }

    public bool StartsNear(ReadRun other, long distance) =>
        other.Source == source && Math.Abs(other._start - _start) <= distance;

    public void Add(long offset, int length)
    {
        // What a reader skips is fetched too if the run has earned about that much: it may come back for it.
        if (offset > Limit && Lead < MostSlack)
        {
            Requested = offset;
        }

        BytesRead += length;
        Position = Math.Max(Position, offset + length);
        long earned = IsEarning ? (long)EarnedForEachByte * length : 0;
        Limit = Math.Clamp(Limit + earned, Position, Position + longestLead);
    }

    /// <summary>Notes that a reader asks the drive itself.</summary>
    public void Bypass(long end) => Requested = Math.Max(Requested, end);

    /// <summary>Has a range around its latest read fetched, though it has not earned that.</summary>
    public void Widen(long first, long end)
    {
        if (first < _start)
        {
            (_start, Requested) = (first, first);
        }

        Limit = Math.Max(Limit, end);
        _patience = PatienceAfterProof;
    }

    /// <summary>Books the next range as asked for, and returns its start.</summary>
    public long Take(int length)
    {
        Requested += length;
        return Requested - length;
    }

    public void NoteSlowRead() => _patience = Math.Max(_patience, TrialBytes);

    public void NoteFetch(int length, bool wasSlow) => _patience = wasSlow ? PatienceAfterProof : _patience - length;

    /// <summary>Leaves the readers to themselves, until the drive proves slow again.</summary>
    public void Stop() => _patience = 0;
}

namespace XciMount.Sources.Scheduling;

/// <summary>
/// Widens the reads that come beside a long run: of its hash level, or of the update that patches it. Each takes the
/// drive away and back, so it should bring what the next ones need too. Long runs earn the credit for that.
/// </summary>
internal sealed class SideReads(long highestCredit)
{
    private const int CreditForEachByte = 2;

    // With this, a hash level costs two seeks for each 512 MiB of data, not for each 8.
    private const int Stretch = 1 << 20;

    // What is fetched where side reads come close together but in no order, as the pieces of an update may.
    private const int Region = 4 << 20;

    // The headers of another file are no side reads, but an update that is read along with its base soon has this much.
    private const int BytesBeforeOtherFileCounts = 256 << 10;

    private long _credit;
    private IFetchSource? _earner;

    /// <param name="run">The run that has just taken the read.</param>
    public void Note(ReadRun run, long offset, int length, List<ReadRun> runs)
    {
        if (run is { IsCold: true, IsEarning: true })
        {
            _credit = Math.Min(_credit + (long)CreditForEachByte * length, highestCredit);
            _earner = run.Source;
        }

        bool lacksBytes = run.Position > run.Requested && run.Lead < Stretch;
        if (!lacksBytes || _credit < Stretch || !IsRelated(run.Source, runs))
        {
            return;
        }

        bool isScattered = run.BytesRead == length && HasNeighbour(run, runs);
        long first = isScattered ? offset / Region * Region : offset;
        long size = isScattered ? Region : length + Stretch;
        if (size <= _credit)
        {
            _credit -= size;
            run.Widen(first, first + size);
        }
    }

    private static bool HasNeighbour(ReadRun run, List<ReadRun> runs) =>
        runs.Exists(other => other != run && other.StartsNear(run, Region));

    private static long BytesReadOf(IFetchSource source, List<ReadRun> runs) =>
        runs.Where(run => run.Source == source).Sum(run => run.BytesRead);

    private bool IsRelated(IFetchSource source, List<ReadRun> runs) =>
        source == _earner || BytesReadOf(source, runs) >= BytesBeforeOtherFileCounts;
}

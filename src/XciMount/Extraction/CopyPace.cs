namespace XciMount.Extraction;

/// <summary>How fast the reads of an extraction have been.</summary>
internal sealed class CopyPace
{
    // One thread reads no faster than this from a disk or from most networks.
    private const long BytesPerTick = 600_000_000 / TimeSpan.TicksPerSecond;

    // A few quick reads prove nothing: the system may have read that far ahead.
    private const long BytesForProof = 16 << 20;

    private long _bytes;
    private long _ticks;

    /// <summary>Whether the bytes come so fast that the order of the reads cannot matter.</summary>
    public bool IsFromMemory =>
        Volatile.Read(ref _bytes) > Math.Max(BytesForProof, Volatile.Read(ref _ticks) * BytesPerTick);

    public void Note(int bytes, TimeSpan time)
    {
        Interlocked.Add(ref _ticks, time.Ticks);
        Interlocked.Add(ref _bytes, bytes);
    }
}

using System.Runtime.CompilerServices;
using XciMount.Jobs;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>
/// Takes memory, temporary space and file handles back from the streams that were read longest ago. It keeps no stream
/// alive, so an image that is let go frees all that it held.
/// </summary>
internal sealed class SolidPool(TimeProvider clock, SolidUsage idleCap)
{
    /// <summary>Each may have a temporary file open.</summary>
    public const int MostStreams = 16;

    // A base and its update are read in turns, however slowly.
    private const int AlwaysInUse = 2;
    private const int MostInUse = 8;

    private static readonly TimeSpan s_idleTime = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private readonly ConditionalWeakTable<NczSolidStorage, SolidPool> _streams = [];
    private ITimer? _timer;

    public static SolidPool Shared { get; } =
        new(TimeProvider.System, new SolidUsage(MemoryBytes: 16 << 20, TemporaryBytes: 1 << 30));

    /// <summary>Takes the work of decoding ahead, for all its streams. It may leave that undone.</summary>
    public Action<Action> RunAside { get; init; } = new SideThread("unpack").Offer;

    public long Now => clock.GetTimestamp();

    /// <summary>For a stream that has started to hold something.</summary>
    public void Add(NczSolidStorage stream)
    {
        lock (_lock)
        {
            _streams.AddOrUpdate(stream, this);
            Trim();
        }
    }

    public void Trim()
    {
        lock (_lock)
        {
            NczSolidStorage[] newestFirst =
                [.. _streams.Select(entry => entry.Key).OrderByDescending(stream => stream.LastRead)];
            SolidUsage left = idleCap;
            foreach ((int rank, NczSolidStorage stream) in newestFirst.Index().Skip(AlwaysInUse))
            {
                if (rank >= MostInUse || clock.GetElapsedTime(stream.LastRead) >= s_idleTime)
                {
                    left = Fit(stream, left, mayStay: rank < MostStreams);
                }
            }

            // Streams fall idle with no call to say so.
            _timer?.Dispose();
            _timer = _streams.Count() > AlwaysInUse
                ? clock.CreateTimer(_ => TrimOnTimer(), state: null, s_idleTime, period: Timeout.InfiniteTimeSpan)
                : null;
        }
    }

    private void TrimOnTimer()
    {
        try
        {
            Trim();
        }
        catch (OutOfMemoryException)
        {
            // On a timer's thread it would end the process. The next stream that starts trims again.
        }
    }

    // Returns what is left of the cap.
    private SolidUsage Fit(NczSolidStorage stream, SolidUsage left, bool mayStay)
    {
        if (stream.Usage.MemoryBytes > left.MemoryBytes)
        {
            stream.DropCursors();
        }

        SolidUsage usage = stream.Usage;
        bool fits = usage.MemoryBytes <= left.MemoryBytes && usage.TemporaryBytes <= left.TemporaryBytes;
        if (mayStay && fits && usage != default)
        {
            return new SolidUsage(left.MemoryBytes - usage.MemoryBytes, left.TemporaryBytes - usage.TemporaryBytes);
        }

        if (stream.TryReset())
        {
            _streams.Remove(stream);
        }

        return left;
    }
}

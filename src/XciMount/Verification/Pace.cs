using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>
/// Keeps the two readers of an NCA together: one hashes it whole, and one checks its blocks just behind. So the drive
/// is read once and in order, and a solid stream is unpacked once.
/// </summary>
internal sealed class Pace
{
    // Within what a solid stream keeps of its output.
    public const int LongestLead = 4 << 20;

    // Hashes and tables are read in smaller pieces, from anywhere.
    private const int SmallestDataRead = 64 << 10;

    private readonly object _gate = new();
    private long _led;
    private long _wanted;
    private bool _hasLeaderLeft;
    private bool _hasFollowerLeft;

    /// <summary>The NCA for the second reader, whose reads of data wait until the first has passed them.</summary>
    public IStorage Follow(IStorage nca) => new Follower(this, nca);

    /// <summary>Says how far the first reader is, and waits while that is too far ahead.</summary>
    public void Lead(long position) =>
        Change(() => _led = position, until: () => _hasFollowerLeft || _led < _wanted + LongestLead);

    public void EndLeading() => Change(() => _hasLeaderLeft = true, until: () => true);

    public void EndFollowing() => Change(() => _hasFollowerLeft = true, until: () => true);

    private void Await(long end) =>
        Change(() => _wanted = Math.Max(_wanted, end), until: () => _hasLeaderLeft || _led >= end);

    private void Change(Action change, Func<bool> until)
    {
        lock (_gate)
        {
            change();
            Monitor.PulseAll(_gate);
            while (!until())
            {
                Monitor.Wait(_gate);
            }
        }
    }

    private sealed class Follower(Pace pace, IStorage nca) : IStorage
    {
        private long _lastEnd;

        public long Length => nca.Length;

        // A patch's data comes in small runs too, but those follow each other.
        public void Read(long offset, Span<byte> destination)
        {
            long end = offset + destination.Length;
            if (destination.Length >= SmallestDataRead || (offset - _lastEnd is >= 0 and < SmallestDataRead))
            {
                _lastEnd = end;
                pace.Await(end);
            }

            nca.Read(offset, destination);
        }
    }
}

namespace XciMount.Storage;

/// <summary>A storage in which some regions are replaced by other storages.</summary>
internal sealed class OverlayStorage : IStorage
{
    private readonly IStorage _background;
    private readonly long[] _starts;
    private readonly IStorage[] _regions;

    /// <param name="regions">Where two overlap, the one that starts later wins from its start on.</param>
    public OverlayStorage(IStorage background, IEnumerable<(long Start, IStorage Content)> regions)
    {
        (long Start, IStorage Content)[] sorted =
            [.. regions.Where(region => region.Content.Length > 0).OrderBy(region => region.Start)];
        _background = background;
        _starts = [.. sorted.Select(region => region.Start)];
        _regions = [.. sorted.Select(region => region.Content)];
    }

    public long Length => _background.Length;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        while (!destination.IsEmpty)
        {
            int index = SortedOffsets.LastAtOrBefore(_starts, offset);
            long untilNext = index + 1 < _starts.Length ? _starts[index + 1] - offset : long.MaxValue;
            long leftInRegion = index < 0 ? 0 : _starts[index] + _regions[index].Length - offset;
            int count = (int)Math.Min(destination.Length, untilNext);
            if (leftInRegion > 0)
            {
                count = (int)Math.Min(count, leftInRegion);
                _regions[index].Read(offset - _starts[index], destination[..count]);
            }
            else
            {
                _background.Read(offset, destination[..count]);
            }

            offset += count;
            destination = destination[count..];
        }
    }
}

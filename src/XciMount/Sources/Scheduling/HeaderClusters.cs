namespace XciMount.Sources.Scheduling;

/// <summary>
/// Widens the first small reads of a file. Opening an image reads an NCA's header and then a few bytes of each hash
/// level, 16 KiB apart, and each of those would cost a seek or a round trip. Threads may race here: that only costs a
/// request.
/// </summary>
internal sealed class HeaderClusters
{
    private const int ReadsOfOpening = 64;
    private const int LargestHeader = 4 << 10;
    private const int Page = 4 << 10;

    // From an NCA's header to the data of its first section.
    private const int ClusterSize = 128 << 10;

    // The look for an NCZ's magic comes first, and lies this far behind the header.
    private const int Before = 16 << 10;

    // A file starts with tables. What follows them may be a large NCA, of which only the header is wanted.
    private const int FirstClusterSize = 32 << 10;

    private int _reads;
    private long _start;
    private long _end;

    /// <summary>Call it before each read.</summary>
    public void FetchAround(IFetchSource source, long offset, int length)
    {
        if (_reads >= ReadsOfOpening)
        {
            return;
        }

        _reads++;
        if (length > LargestHeader || (offset >= _start && offset < _end))
        {
            return;
        }

        bool isFirst = offset < Page;
        long start = isFirst ? 0 : Math.Max(offset - Before, 0) / Page * Page;
        int size = (int)Math.Min(isFirst ? FirstClusterSize : ClusterSize, source.Length - start);
        (_start, _end) = (start, start + size);

        // The read itself waits for as much as it needs.
        _ = source.BeginFetch(start, size);
    }
}

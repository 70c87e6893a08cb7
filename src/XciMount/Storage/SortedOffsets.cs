namespace XciMount.Storage;

internal static class SortedOffsets
{
    /// <summary>The index of the last start at or before <paramref name="offset"/>, or -1.</summary>
    public static int LastAtOrBefore(ReadOnlySpan<long> starts, long offset) =>
        ~starts.BinarySearch(new After(offset)) - 1;

    // Never equal, so that the search ends behind a run of equal starts.
    private readonly struct After(long offset) : IComparable<long>
    {
        public int CompareTo(long start) => offset >= start ? 1 : -1;
    }
}

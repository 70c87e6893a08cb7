namespace XciMount.Formats.Ncz.Solid;

/// <summary>Which chunks of a ring have parts that nobody has read yet.</summary>
internal sealed class UnreadChunks
{
    private const int PagesInChunk = 64;
    private const int PageSize = Chunks.Size / PagesInChunk;

    private readonly Dictionary<int, ulong> _readPages = [];

    /// <summary>A page counts as read with its last byte, so that neighbouring reads need not be aligned.</summary>
    public void MarkRead(long offset, int count)
    {
        long end = (offset + count) / PageSize;
        for (long page = offset / PageSize; page < end;)
        {
            int chunk = (int)(page / PagesInChunk);
            int first = (int)(page % PagesInChunk);
            int pages = (int)Math.Min(PagesInChunk - first, end - page);
            ulong mask = ulong.MaxValue >> (PagesInChunk - pages) << first;
            _readPages[chunk] = _readPages.GetValueOrDefault(chunk) | mask;
            page += pages;
        }
    }

    /// <summary>Forgets a chunk, and says whether any of it is unread.</summary>
    public bool Remove(int chunk) => !_readPages.Remove(chunk, out ulong pages) || pages != ulong.MaxValue;
}

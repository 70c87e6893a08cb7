using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>A storage that a bucket tree cuts into runs, each read in its own way.</summary>
internal abstract class MappedStorage(BucketTree table, long length) : IStorage
{
    public long Length => length;

    protected BucketTree Table => table;

    public virtual void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        Span<byte> entry = stackalloc byte[table.EntrySize];
        while (!destination.IsEmpty)
        {
            long end = table.Find(offset, entry);
            long start = (long)entry.U64(0);
            int count = (int)Math.Min(destination.Length, end - offset);
            ReadRun(entry, end - start, offset - start, destination[..count]);
            offset += count;
            destination = destination[count..];
        }
    }

    /// <summary>
    /// Reads from <paramref name="skip"/> bytes into the run that <paramref name="entry"/> describes.
    /// </summary>
    protected abstract void ReadRun(ReadOnlySpan<byte> entry, long runLength, long skip, Span<byte> destination);
}

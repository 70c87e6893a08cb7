namespace XciMount.Storage;

internal sealed class SliceStorage(IStorage parent, long start, long length) : IStorage
{
    public long Length => length;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        parent.Read(start + offset, destination);
    }
}

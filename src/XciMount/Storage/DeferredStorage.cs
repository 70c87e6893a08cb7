namespace XciMount.Storage;

/// <summary>A storage of known length that is opened by its first read, and again by the next if that failed.</summary>
internal sealed class DeferredStorage(long length, Func<IStorage> open) : IStorage
{
    private IStorage? _opened;

    public long Length => length;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        (_opened ??= open()).Read(offset, destination);
    }
}

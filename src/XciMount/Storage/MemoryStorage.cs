namespace XciMount.Storage;

internal sealed class MemoryStorage(ReadOnlyMemory<byte> bytes) : IStorage
{
    public long Length => bytes.Length;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        bytes.Span.Slice((int)offset, destination.Length).CopyTo(destination);
    }
}

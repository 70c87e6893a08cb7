using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>One byte, repeated.</summary>
internal sealed class FilledStorage(long length, byte value) : IStorage
{
    public long Length => length;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        destination.Fill(value);
    }
}

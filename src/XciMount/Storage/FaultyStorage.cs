using XciMount.Faults;

namespace XciMount.Storage;

/// <summary>Stands for data that could not be opened: each read says why.</summary>
internal sealed class FaultyStorage(long length, ImageException fault) : IStorage
{
    public long Length => length;

    public void Read(long offset, Span<byte> destination) => throw fault.Copy();
}

using XciMount.Crypto;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <param name="offsetInNca">Where <paramref name="stored"/> starts: the counter follows the place in the NCA.</param>
internal sealed class CtrStorage(IStorage stored, AesCtr cipher, ulong upperCounter, long offsetInNca) : IStorage
{
    public long Length => stored.Length;

    public void Read(long offset, Span<byte> destination)
    {
        stored.Read(offset, destination);
        cipher.Transform(destination, upperCounter, offsetInNca + offset);
    }
}

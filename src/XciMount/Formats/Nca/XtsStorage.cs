using XciMount.Crypto;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>A section under AES-XTS, whose sectors count from the section's start.</summary>
internal sealed class XtsStorage(IStorage stored, AesXts cipher, SectorCache cache)
    : BlockStorage(stored.Length / AesXts.SectorSize * AesXts.SectorSize, AesXts.SectorSize, cache, CacheTier.Data)
{
    public override void Load(long index, Span<byte> destination)
    {
        stored.Read(index * BlockSize, destination);
        cipher.Decrypt(destination, index);
    }
}

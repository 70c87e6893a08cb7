using System.Security.Cryptography;
using XciMount.Faults;
using XciMount.Formats;
using XciMount.Storage;

namespace XciMount.Images.Summaries;

/// <summary>The first eight bytes of a SHA-256: enough to tell contents apart, and to derive times from.</summary>
internal static class Fingerprints
{
    // An NCA's header lies within this much, and with it the hashes of its sections.
    private const int IdentifyingBytes = 0x800;

    // Tickets, certificates and XML have no hash near their start, but are small enough to hash whole.
    private const int LargestWhole = 64 << 10;

    public static ulong Of(ReadOnlySpan<byte> bytes) => FromHash(SHA256.HashData(bytes));

    public static ulong FromHash(ReadOnlySpan<byte> hash) => hash.U64(0);

    /// <summary>Zero for a file that its dump lacks.</summary>
    /// <exception cref="ImageException">The drive fails for now.</exception>
    public static ulong OfStart(IStorage file)
    {
        try
        {
            int length = file.Length <= LargestWhole ? (int)file.Length : IdentifyingBytes;
            return Of(file.ReadBytes(0, length));
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            return 0;
        }
    }
}

using System.Security.Cryptography;
using System.Text;
using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Storage;

namespace XciMount.Tree;

/// <summary>
/// Times for formats that store none. rsync skips a file whose size and time match, so a time is derived from a hash of
/// the content: an even second, as FAT can hold, between 2001 and 2018.
/// </summary>
internal static class Stamp
{
    private const long StartOf2001 = 978_307_200;

    // An NCA's header lies within this much, and with it the hashes of its sections.
    private const int IdentifyingBytes = 0x800;

    // Tickets, certificates and XML have no hash near their start, but are small enough to hash whole.
    private const int LargestWhole = 64 << 10;

    public static long Of(NcaSection section) => section.Header.MasterHash is { IsEmpty: false } hash ? FromHash(hash) : Of(section.Nca);

    public static long Of(ContentArchive nca) => Of(nca.Header.Bytes.Span);

    public static long Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static long Of(ReadOnlySpan<byte> bytes) => FromHash(SHA256.HashData(bytes));

    public static long OfStart(IStorage file)
    {
        try
        {
            return Of(file.ReadBytes(0, file.Length <= LargestWhole ? (int)file.Length : IdentifyingBytes));
        }
        catch (ImageException)
        {
            return StartOf2001;
        }
    }

    private static long FromHash(ReadOnlySpan<byte> hash) => StartOf2001 + 2L * (hash.U32(0) >> 4);
}

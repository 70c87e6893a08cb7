using XciMount.Faults;

namespace XciMount.Storage;

internal static class StorageExtensions
{
    private const int LargestUnprobedRead = 0x4000;

    /// <summary>
    /// The slice may pass the end of its parent, so that a truncated part fails only where it is missing.
    /// </summary>
    public static IStorage Slice(this IStorage storage, long offset, long length) =>
        new SliceStorage(storage, offset, length);

    public static byte[] ReadBytes(this IStorage storage, long offset, int length)
    {
        // The last byte first: a container may claim more than the file holds, and then nothing large is allocated.
        if (length > LargestUnprobedRead)
        {
            storage.Read(offset + length - 1, stackalloc byte[1]);
        }

        byte[] bytes = new byte[length];
        storage.Read(offset, bytes);
        return bytes;
    }

    public static bool HasBytesAt(this IStorage storage, long offset, ReadOnlySpan<byte> expected) =>
        storage.Contains(offset, expected.Length) && expected.SequenceEqual(storage.ReadBytes(offset, expected.Length));

    public static bool Contains(this IStorage storage, long offset, long length) =>
        offset >= 0 && length >= 0 && length <= storage.Length - offset;

    public static void CheckRange(this IStorage storage, long offset, long length)
    {
        if (!storage.Contains(offset, length))
        {
            throw DamagedDataException.Malformed("a table or header", "it points outside its container");
        }
    }
}

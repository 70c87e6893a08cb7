using System.Buffers.Binary;
using System.Text;

namespace XciMount.CardWriter;

/// <summary>Writes little-endian fields into a structure; also handy in mutation hooks.</summary>
public static class Fields
{
    public static void Put16(this byte[] bytes, int offset, int value) =>
        BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(offset), (ushort)value);

    public static void Put32(this byte[] bytes, int offset, long value) =>
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(offset), (uint)value);

    public static void Put64(this byte[] bytes, int offset, long value) =>
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(offset), value);

    public static void Put(this byte[] bytes, int offset, ReadOnlySpan<byte> value) => value.CopyTo(bytes.AsSpan(offset));

    public static void Put(this byte[] bytes, int offset, string text) => bytes.Put(offset, Encoding.UTF8.GetBytes(text));

    internal static long RoundUp(this long value, long alignment) => (value + alignment - 1) / alignment * alignment;

    internal static byte[] Mutated(this byte[] bytes, Action<byte[]>? mutate)
    {
        mutate?.Invoke(bytes);
        return bytes;
    }

    /// <summary>The last of the sorted items that starts at or before the offset, or else the first.</summary>
    internal static int IndexAt<T>(this IReadOnlyList<T> items, long offset, Func<T, long> startOf)
    {
        int low = 0;
        for (int high = items.Count - 1; low < high;)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = startOf(items[middle]) <= offset ? (middle, high) : (low, middle - 1);
        }

        return low;
    }
}

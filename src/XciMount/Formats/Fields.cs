using System.Buffers.Binary;
using XciMount.Faults;

namespace XciMount.Formats;

/// <summary>Reads the little-endian fields of a header.</summary>
internal static class Fields
{
    /// <summary>Cards and NCAs count in units of this many bytes.</summary>
    public const long PageSize = 0x200;

    public static ushort U16(this ReadOnlySpan<byte> bytes, int at) =>
        BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]);

    public static uint U32(this ReadOnlySpan<byte> bytes, int at) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes[at..]);

    public static ulong U64(this ReadOnlySpan<byte> bytes, int at) =>
        BinaryPrimitives.ReadUInt64LittleEndian(bytes[at..]);

    /// <summary>A 64-bit offset or size, small enough to compute with.</summary>
    public static long Size(this ReadOnlySpan<byte> bytes, int at, string owner) =>
        bytes.U64(at) is <= Limits.Size and ulong value
            ? (long)value
            : throw DamagedDataException.PastLimit($"an offset or size in {owner}", Limits.Size);

    /// <summary>
    /// Like <see cref="Size"/> for a field of one entry among many: the fault waits until that entry is read.
    /// </summary>
    public static long ClampedSize(this ReadOnlySpan<byte> bytes, int at) => (long)Math.Min(bytes.U64(at), Limits.Size);

    public static string Hex(this ReadOnlySpan<byte> bytes, int at, int length) =>
        Convert.ToHexStringLower(bytes.Slice(at, length));
}

using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace XciMount.Names;

/// <summary>Names from an image, which may be any bytes.</summary>
public static class StoredName
{
    /// <summary>A byte that is not UTF-8 is kept as the lone surrogate at this value plus the byte.</summary>
    public const char RawByteBase = '\uDC00';

    /// <summary>Decodes without loss. The result is fit to show only once it is escaped.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        StringBuilder name = new();
        while (!bytes.IsEmpty)
        {
            if (Rune.DecodeFromUtf8(bytes, out Rune rune, out int used) == OperationStatus.Done)
            {
                name.Append(rune.ToString());
                bytes = bytes[used..];
            }
            else
            {
                name.Append((char)(RawByteBase + bytes[0]));
                bytes = bytes[1..];
            }
        }

        return name.ToString();
    }

    /// <summary>The reverse of <see cref="Decode"/>.</summary>
    internal static byte[] Encode(ReadOnlySpan<char> name)
    {
        List<byte> bytes = [];
        Span<byte> encoded = stackalloc byte[4];
        while (!name.IsEmpty)
        {
            if (Rune.DecodeFromUtf16(name, out Rune rune, out int used) == OperationStatus.Done)
            {
                bytes.AddRange(encoded[..rune.EncodeToUtf8(encoded)]);
            }
            else
            {
                bytes.Add((byte)(name[0] - RawByteBase));
            }

            name = name[used..];
        }

        return [.. bytes];
    }

    public static ReadOnlySpan<byte> UpToNul(ReadOnlySpan<byte> bytes)
    {
        int end = bytes.IndexOf((byte)0);
        return end >= 0 ? bytes[..end] : bytes;
    }
}

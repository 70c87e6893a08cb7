using System.Buffers.Binary;
using System.Security.Cryptography;
using XciMount.Formats;
using XciMount.Formats.Card;

namespace XciMount.Forms;

/// <summary>Writes the header of a card whose own does not fit its rebuilt tables.</summary>
internal static class CardHeaderWriter
{
    private const int RomAreaStartAt = 0x104;
    private const int BackupAreaStartAt = 0x108;
    private const int RomSizeAt = 0x10D;
    private const int PackageIdAt = 0x110;
    private const int PackageIdSize = 8;
    private const int ValidDataEndAt = 0x118;
    private const int RootOffsetAt = 0x130;
    private const int RootSizeAt = 0x138;
    private const int RootHashAt = 0x140;
    private const int InitialDataHashAt = 0x160;
    private const int SelSecAt = 0x180;
    private const int SelT1KeyAt = 0x184;
    private const int LimAreaAt = 0x18C;

    /// <summary>The codes of 1, 2, 4, 8, 16 and 32 GB.</summary>
    private static ReadOnlySpan<byte> RomSizes => [0xFA, 0xF8, 0xF0, 0xE0, 0xE1, 0xE2];

    /// <summary>A header with the fields that all cards share, for the smallest card that holds the data.</summary>
    /// <param name="initialData">What nsz kept in the header's place. It starts with the package ID.</param>
    public static CardHeader MakeUp(ReadOnlySpan<byte> initialData, long dataSize)
    {
        int size = 0;
        while (size < RomSizes.Length - 1 && dataSize > CardHeader.BytesInGigabyte << size)
        {
            size++;
        }

        byte[] header = new byte[CardHeader.Size];
        CardHeader.Magic.CopyTo(header.AsSpan(CardHeader.MagicOffset));
        Put32(header, BackupAreaStartAt, uint.MaxValue);
        header[RomSizeAt] = RomSizes[size];
        initialData[..PackageIdSize].CopyTo(header.AsSpan(PackageIdAt));
        SHA256.HashData(initialData, header.AsSpan(InitialDataHashAt));
        Put32(header, SelSecAt, 1);
        Put32(header, SelT1KeyAt, 2);
        return new CardHeader(header);
    }

    /// <summary>The signature is left as zeros: the old one would be false, and would look like damage.</summary>
    public static byte[] Fit(CardHeader old, CardLayout layout, ReadOnlySpan<byte> rootTable)
    {
        byte[] header = new byte[CardHeader.Size];
        old.Signed.CopyTo(header.AsSpan(CardHeader.MagicOffset));
        Put32(header, RomAreaStartAt, layout.SecureStart / Fields.PageSize);
        Put32(header, LimAreaAt, layout.SecureStart / Fields.PageSize);
        Put32(header, ValidDataEndAt, layout.End / Fields.PageSize - 1);
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(RootOffsetAt), CardLayout.RootOffset);
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(RootSizeAt), rootTable.Length);
        SHA256.HashData(rootTable, header.AsSpan(RootHashAt));
        return header;
    }

    private static void Put32(byte[] header, int at, long value) =>
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(at), (uint)value);
}

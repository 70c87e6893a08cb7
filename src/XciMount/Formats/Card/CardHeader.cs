using XciMount.Crypto;

namespace XciMount.Formats.Card;

/// <summary>The 0x200-byte card header. The second header of newer cards has the same layout.</summary>
internal sealed class CardHeader(byte[] bytes)
{
    public const int Size = 0x200;
    public const int MagicOffset = 0x100;

    /// <summary>What error correction leaves of each nominal gigabyte.</summary>
    public const long BytesInGigabyte = 952L << 20;

    public static ReadOnlySpan<byte> Magic => "HEAD"u8;

    public ReadOnlySpan<byte> Bytes => bytes;

    public bool HasMagic => Bytes[MagicOffset..].StartsWith(Magic);

    public ReadOnlySpan<byte> Signature => Bytes[..0x100];

    public ReadOnlySpan<byte> Signed => Bytes[0x100..];

    public uint RomAreaStartPage => bytes.U32(0x104);

    public uint BackupAreaStartPage => bytes.U32(0x108);

    public int TitleKeyDecIndex => bytes[0x10C] >> 4;

    public int KekIndex => bytes[0x10C] & 0xF;

    public byte RomSize => bytes[0x10D];

    /// <summary>The size printed on the card's box, or null for a value that no card is known to have.</summary>
    public int? Gigabytes =>
        RomSize switch { 0xFA => 1, 0xF8 => 2, 0xF0 => 4, 0xE0 => 8, 0xE1 => 16, 0xE2 => 32, _ => null };

    /// <summary>The size of an untrimmed dump without the key area.</summary>
    public long? Capacity => Gigabytes * BytesInGigabyte;

    public byte Version => bytes[0x10E];

    public byte Flags => bytes[0x10F];

    public ReadOnlySpan<byte> PackageId => Bytes.Slice(0x110, 8);

    public uint ValidDataEndPage => bytes.U32(0x118);

    public byte Flags2 => bytes[0x11D];

    /// <summary>As stored: the cipher takes it reversed.</summary>
    public ReadOnlySpan<byte> Iv => Bytes.Slice(0x120, 0x10);

    public long RootOffset => bytes.ClampedSize(0x130);

    public long RootHeaderSize => bytes.ClampedSize(0x138);

    public ReadOnlySpan<byte> RootHeaderHash => Bytes.Slice(0x140, 0x20);

    public ReadOnlySpan<byte> InitialDataHash => Bytes.Slice(0x160, 0x20);

    /// <summary>Newer cards leave it all zeros.</summary>
    public bool HasInitialDataHash => InitialDataHash.ContainsAnyExcept((byte)0);

    public uint SelSec => bytes.U32(0x180);

    public uint SelT1Key => bytes.U32(0x184);

    public uint SelKey => bytes.U32(0x188);

    public uint LimAreaPage => bytes.U32(0x18C);

    /// <summary>The last 0x70 bytes, or null if their reserved end is not zero, as under a wrong key.</summary>
    public byte[]? DecryptInfo(byte[]? key)
    {
        byte[] iv = Iv.ToArray();
        Array.Reverse(iv);
        byte[]? plain = key is null ? null : AesBlocks.DecryptCbc(key, iv, Bytes[0x190..]);
        return plain is null || plain.AsSpan(0x60).ContainsAnyExcept((byte)0) ? null : plain;
    }
}

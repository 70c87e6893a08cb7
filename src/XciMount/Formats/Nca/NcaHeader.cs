using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

internal enum NcaKind : byte
{
    Program,
    Meta,
    Control,
    Manual,
    Data,
    PublicData,
}

/// <summary>The decrypted first 0xC00 bytes of an NCA.</summary>
internal sealed class NcaHeader
{
    public const int Size = 0xC00;
    private const int MainSize = 0x400;
    private const int MagicOffset = 0x200;

    private readonly byte[] _bytes;

    private NcaHeader(byte[] bytes, bool isPlaintext)
    {
        _bytes = bytes;
        IsPlaintext = isPlaintext;
        Sections = [.. Enumerable.Range(0, 4)
            .Where(index => bytes.U32(0x244 + index * 0x10) != 0)
            .Select(index => new SectionHeader(index, bytes))];
    }

    public ReadOnlyMemory<byte> Bytes => _bytes;

    /// <summary>Whether the file is one that a tool has decrypted whole, such as our own plaintext.nca.</summary>
    public bool IsPlaintext { get; }

    public IReadOnlyList<SectionHeader> Sections { get; }

    public ReadOnlySpan<byte> FixedKeySignature => _bytes.AsSpan(0, 0x100);

    public ReadOnlySpan<byte> ProgramSignature => _bytes.AsSpan(0x100, 0x100);

    public ReadOnlySpan<byte> Signed => _bytes.AsSpan(MagicOffset, 0x200);

    public int FormatVersion => _bytes[0x203] - '0';

    public byte Distribution => _bytes[0x204];

    public NcaKind Kind => (NcaKind)_bytes[0x205];

    /// <summary>The NN of the keys that it needs.</summary>
    public int KeyGeneration => Math.Max(Math.Max(_bytes[0x206], _bytes[0x220]) - 1, 0);

    /// <summary>Which of the three key-area keys it needs, or null for an index that none has.</summary>
    public string? KeyAreaKeyKind =>
        _bytes[0x207] switch { 0 => "application", 1 => "ocean", 2 => "system", _ => null };

    public long ContentSize => _bytes.ClampedSize(0x208);

    public ulong TitleId => _bytes.U64(0x210);

    /// <summary>An update's title ID is its application's plus 0x800.</summary>
    public ulong BaseTitleId => TitleId & ~0x800UL;

    public uint ContentIndex => _bytes.U32(0x218);

    public uint SdkVersion => _bytes.U32(0x21C);

    public byte SignatureKeyGeneration => _bytes[0x221];

    public string? RightsId => _bytes.AsSpan(0x230, 0x10).ContainsAnyExcept((byte)0) ? _bytes.Hex(0x230, 0x10) : null;

    public ReadOnlySpan<byte> EncryptedKeyArea => _bytes.AsSpan(0x300, 0x40);

    /// <summary>The header, or null if the key does not open it.</summary>
    /// <param name="getCipher">Not called for a plaintext NCA.</param>
    public static NcaHeader? TryRead(IStorage nca, Func<AesXts> getCipher)
    {
        byte[] bytes = nca.ReadBytes(0, Size);
        if (bytes.AsSpan(MagicOffset).StartsWith("DNCA"u8))
        {
            // The mark of some tools that decrypt in place. With the magic back, the header is the one that was signed.
            "NCA3"u8.CopyTo(bytes.AsSpan(MagicOffset));
        }

        if (HasMagic(bytes))
        {
            return Accept(bytes, isPlaintext: true);
        }

        AesXts cipher = getCipher();
        cipher.Decrypt(bytes.AsSpan(0, MainSize), 0);
        if (!HasMagic(bytes))
        {
            return null;
        }

        for (int at = MainSize; at < Size; at += AesXts.SectorSize)
        {
            // An NCA2 encrypts each section header as if it were sector 0.
            cipher.Decrypt(bytes.AsSpan(at, AesXts.SectorSize), bytes[0x203] == '2' ? 0 : at / AesXts.SectorSize);
        }

        return Accept(bytes, isPlaintext: false);
    }

    private static bool HasMagic(ReadOnlySpan<byte> bytes) =>
        bytes[MagicOffset..].StartsWith("NCA"u8) && bytes[0x203] is >= (byte)'0' and <= (byte)'9';

    private static NcaHeader Accept(byte[] bytes, bool isPlaintext) => bytes[0x203] is (byte)'2' or (byte)'3'
        ? new NcaHeader(bytes, isPlaintext)
        : throw new DamagedDataException(
            $"the NCA{(char)bytes[0x203]} format is not supported", "Use --view raw to copy it as it is stored.");
}

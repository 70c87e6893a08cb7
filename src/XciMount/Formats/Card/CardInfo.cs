namespace XciMount.Formats.Card;

/// <summary>The decrypted end of a card header.</summary>
internal sealed class CardInfo(byte[] bytes)
{
    public ulong FirmwareVersion => bytes.U64(0);

    public uint AccessControl => bytes.U32(8);

    public uint Wait1TimeRead => bytes.U32(0xC);

    public uint Wait2TimeRead => bytes.U32(0x10);

    public uint Wait1TimeWrite => bytes.U32(0x14);

    public uint Wait2TimeWrite => bytes.U32(0x18);

    public uint FirmwareMode => bytes.U32(0x1C);

    public uint UpdateVersion => bytes.U32(0x20);

    public byte CompatibilityType => bytes[0x24];

    public string UpdateHash => bytes.Hex(0x28, 8);

    public ulong UpdateId => bytes.U64(0x30);

    /// <summary>In the second header only: the SHA-256 of the first.</summary>
    public ReadOnlySpan<byte> FirstHeaderHash => bytes.AsSpan(0x40, 0x20);
}

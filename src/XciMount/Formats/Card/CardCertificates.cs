namespace XciMount.Formats.Card;

/// <summary>
/// The certificate that is unique to one card. Its device ID, IV and key have no accessor, so that nothing shows them.
/// </summary>
internal sealed class CardCertificate(byte[] bytes)
{
    public const int Offset = 0x7000;
    public const int Size = 0x200;

    /// <summary>Dumpers often blank the certificate.</summary>
    public bool IsPresent => Signed.StartsWith("CERT"u8);

    public ReadOnlySpan<byte> Signature => bytes.AsSpan(0, 0x100);

    public ReadOnlySpan<byte> Signed => bytes.AsSpan(0x100);

    public uint Version => bytes.U32(0x104);

    public byte KekIndex => bytes[0x108];
}

/// <summary>The certificate behind a second header, with the key that signs that header.</summary>
internal sealed class HeaderCertificate(byte[] bytes)
{
    public const int Offset = 0x400;
    public const int Size = 0x400;

    public ReadOnlySpan<byte> Signature => bytes.AsSpan(0, 0x100);

    public ReadOnlySpan<byte> Modulus => bytes.AsSpan(0x130, 0x100);

    public string Exponent => bytes.Hex(0x230, 3);
}

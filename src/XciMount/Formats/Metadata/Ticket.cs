using XciMount.Storage;

namespace XciMount.Formats.Metadata;

/// <param name="EncryptedKey">Null in a personalised ticket.</param>
internal sealed record Ticket(string RightsId, byte[]? EncryptedKey)
{
    private const int SignatureTypeSize = 4;
    private const int BodySize = 0x170;

    /// <summary>The ticket, or null if the file is none.</summary>
    public static Ticket? TryRead(IStorage file)
    {
        // The body follows a signature whose type sets its padded size.
        int? bodyOffset = file.Length < SignatureTypeSize ? null : file.ReadBytes(0, SignatureTypeSize).U32(0) switch
        {
            0x10000 or 0x10003 => 0x240,
            0x10001 or 0x10004 => 0x140,
            0x10002 or 0x10005 => 0x80,
            0x10006 => 0x40,
            _ => null,
        };
        if (bodyOffset is not { } at || !file.Contains(at, BodySize))
        {
            return null;
        }

        byte[] body = file.ReadBytes(at, BodySize);
        bool isPersonalised = body[0x141] != 0;
        return new Ticket(RightsId: body.Hex(0x160, 0x10), EncryptedKey: isPersonalised ? null : body[0x40..0x50]);
    }
}

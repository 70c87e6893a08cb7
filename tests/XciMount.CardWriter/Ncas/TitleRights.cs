using System.Buffers.Binary;

namespace XciMount.CardWriter;

/// <summary>A rights ID with its title key, ticket and certificate chain.</summary>
public sealed class TitleRights
{
    private const string Issuer = "Root-CA00000003-XS00000020";

    internal TitleRights(NcaSpec nca, TestKeys keys)
    {
        BinaryPrimitives.WriteUInt64BigEndian(Id, nca.RightsTitleId ?? nca.TitleId);
        Id[15] = Math.Max(nca.KeyGeneration, nca.OldKeyGeneration);
        EncryptedTitleKey = keys.Root($"title key {Name}");
        ContentKey = Ciphers.DecryptEcb(keys.TitleKek(nca.MasterKeyRevision), EncryptedTitleKey);

        bool personalised = nca.Ticket == TicketKind.Personalised;
        byte[] ticket = new byte[0x2C0];
        ticket.Put32(0, 0x10004);
        ticket.AsSpan(4, 0x100).Fill(0xFF);
        ticket.Put(0x140, Issuer);
        ticket.Put(0x180, personalised ? keys.Root($"sealed title key {Name}", 0x100) : EncryptedTitleKey);
        ticket.Put(0x280, [2, (byte)(personalised ? 1 : 0)]);
        ticket[0x285] = Id[15];
        ticket.Put(0x2A0, Id);
        ticket.Put32(0x2B8, ticket.Length);
        Ticket = new ImageEntry($"{Name}.tik", ticket.Mutated(nca.MutateTicket));
        Certificate = new ImageEntry($"{Name}.cert", MadeUp.Bytes(0x700, Issuer));
    }

    public byte[] Id { get; } = new byte[16];

    /// <summary>The rights ID in lower-case hex.</summary>
    public string Name => Convert.ToHexStringLower(Id);

    /// <summary>The title key as a common ticket and <c>title.keys</c> hold it.</summary>
    public byte[] EncryptedTitleKey { get; }

    public byte[] ContentKey { get; }

    public ImageEntry Ticket { get; }

    public ImageEntry Certificate { get; }
}

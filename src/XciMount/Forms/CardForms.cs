using XciMount.Formats.Card;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>The two forms in which No-Intro lists a card.</summary>
internal static class CardForms
{
    /// <summary>No key area, the certificate blanked, and padded to the card's size.</summary>
    public static Form NoIntro(IStorage plain, CardShape card)
    {
        long headSize = CardCertificate.Offset + card.CertificateSize;
        OverlayStorage head = new(
            new FilledStorage(headSize, CardShape.PaddingByte),
            [(0, plain.Slice(card.HeaderOffset, CardCertificate.Offset))]);

        long bodyStart = card.HeaderOffset + headSize;
        long bodyEnd = Math.Max(bodyStart, Math.Max(plain.Length, card.DataEnd));
        long missing = card.Header.Capacity - (bodyEnd - card.HeaderOffset) ?? 0;
        return new Form(head, plain, bodyStart, bodyEnd, Padding: Math.Max(missing, 0));
    }

    /// <summary>The default form behind a key area that holds nothing but the initial data.</summary>
    public static Form FullXci(Form noIntro, byte[] initialData) => noIntro with
    {
        Head = new OverlayStorage(
            new FilledStorage(Gamecard.KeyAreaSize + noIntro.Head.Length, 0),
            [(0, new MemoryStorage(initialData)), (Gamecard.KeyAreaSize, noIntro.Head)]),
    };
}

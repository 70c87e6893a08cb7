using XciMount.Formats;
using XciMount.Formats.Card;

namespace XciMount.Forms;

/// <summary>The landmarks of a plain card, as offsets in its file.</summary>
/// <param name="Header">As far as it is known without a look at the partitions: its root hash may be stale.</param>
/// <param name="DataEnd">Only padding follows. In a dump that is cut off, it lies past the end.</param>
internal sealed record CardShape(CardHeader Header, long HeaderOffset, long DataEnd)
{
    public const byte PaddingByte = 0xFF;

    private const uint T2Security = 2;

    public int CertificateSize => Header.SelSec == T2Security ? 2 * CardCertificate.Size : CardCertificate.Size;

    /// <summary>Where the header says that a trimmed dump ends.</summary>
    public static long StatedEnd(CardHeader header) => (header.ValidDataEndPage + 1L) * Fields.PageSize;

    public static CardShape OfStored(FormSource source, Gamecard card)
    {
        // Only the tables show that a dump is cut off: converters leave any value in the header.
        long statedEnd = Math.Min(card.HeaderOffset + StatedEnd(card.Header), source.File.Length);
        long root = card.HeaderOffset + card.Header.RootOffset;
        long tablesEnd = source.Partitions
            .Select(partition => root + partition.Record!.Offset + partition.Stored.Length)
            .DefaultIfEmpty(root)
            .Max();
        return new CardShape(card.Header, card.HeaderOffset, Math.Max(statedEnd, tablesEnd));
    }
}

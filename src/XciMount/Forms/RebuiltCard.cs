using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Card;
using XciMount.Formats.PartitionFs;
using XciMount.Storage;

namespace XciMount.Forms;

/// <summary>
/// The card of an XCZ. nsz keeps the card header and rewrites every table, so the tables are made again as cards have
/// them. The header's hash of the root table covers all the others, and so proves or refutes the result.
/// </summary>
internal sealed class RebuiltCard
{
    private const byte HasSecondHeaderFlag = 0x80;
    private const byte TerraCompatibility = 1;

    private readonly FormSource _source;
    private readonly RebuiltPartition[] _partitions;
    private readonly CardLayout _layout;
    private readonly CardHeader _header;
    private byte[]? _rootTable;

    private RebuiltCard(FormSource source)
    {
        _source = source;
        _partitions = [.. source.Partitions.Select(partition => new RebuiltPartition(partition))];
        _layout = CardLayout.For(_partitions, source.Card?.Header);
        _header =
            source.Card?.Header ?? CardHeaderWriter.MakeUp(source.File.ReadBytes(0, CardHeader.Size), _layout.End);
    }

    private long HeaderOffset => _source.Card?.HeaderOffset ?? 0;

    private byte[] RootTable => _rootTable ??= WriteRootTable();

    private bool IsProved => _header.RootOffset == CardLayout.RootOffset
        && (Digest.Matches(RootTable, _header.RootHeaderHash)
            || Digest.Matches([.. RootTable, TerraCompatibility], _header.RootHeaderHash));

    /// <summary>
    /// nsz also rewrites the tables of a card that it unpacks, or in which it finds nothing to compress.
    /// </summary>
    public static bool IsNeededFor(FormSource source) =>
        source.Card is null || source.IsCompressed || (source.HasRewrittenTables && !source.Card.RootHashMatches());

    public static PlainImage Of(FormSource source) => new RebuiltCard(source).Assemble();

    private PlainImage Assemble()
    {
        DeferredStorage front = new(CardLayout.RootOffset, () => new MemoryStorage(WriteFront()));
        DeferredStorage rootTable = new(_layout.RootTableSize, () => new MemoryStorage(RootTable));
        List<(long Start, IStorage Content)> regions =
        [
            (0, _source.File.Slice(0, HeaderOffset)),
            (HeaderOffset, front),
            (HeaderOffset + CardLayout.RootOffset, rootTable),
        ];
        List<PlacedFile> files = [];
        foreach ((RebuiltPartition partition, long offset) in _partitions.Zip(_layout.Offsets))
        {
            long start = HeaderOffset + offset;
            regions.Add((start, partition.Content));
            files.AddRange(partition.Files.Select(file => file with { Offset = start + file.Offset }));
        }

        long end = HeaderOffset + _layout.End;
        OverlayStorage content = new(new FilledStorage(end, 0), regions);
        return new PlainImage(_source, content, files, Judge) { Card = new CardShape(_header, HeaderOffset, end) };
    }

    private byte[] WriteRootTable()
    {
        PartitionEntry[] records =
            [.. _partitions.Zip(_layout.Offsets, (partition, offset) =>
                partition.RecordAt(offset - CardLayout.RootOffset))];
        return TableWriter.Hfs0.Write(records, _layout.RootTableSize);
    }

    // All from the header to the root table. Other tools keep these bytes; nsz leaves zeros, where a card has 0xFF from
    // its certificate on.
    private byte[] WriteFront()
    {
        byte[] front = new byte[CardLayout.RootOffset];
        if (_source.Card is { } card)
        {
            card.Data.Read(0, front.AsSpan(0, (int)Math.Min(front.Length, card.Header.RootOffset)));
        }

        Span<byte> certificateArea = front.AsSpan(CardCertificate.Offset);
        if (!certificateArea.ContainsAnyExcept((byte)0))
        {
            certificateArea.Fill(CardShape.PaddingByte);
        }

        if (!IsProved)
        {
            CardHeaderWriter.Fit(_header, _layout, RootTable).CopyTo(front, 0);

            // A second header holds the hash of the first.
            front.AsSpan(CardHeader.Size..CardCertificate.Offset).Clear();
        }

        return front;
    }

    private Fidelity Judge()
    {
        Gamecard? card = _source.Card;
        bool isProved = IsProved;
        bool hadSecondHeader = (_header.Flags & HasSecondHeaderFlag) != 0;
        bool keepsSecondHeader = isProved && card?.SecondHeader is not null;
        (Loss Loss, bool Applies)[] losses =
        [
            (Loss.Certificate, card?.Certificate.IsPresent != true),
            (Loss.SecondHeader, hadSecondHeader && !keepsSecondHeader),
            (Loss.CardHeader, card is null),
            (Loss.Tables, !isProved),
            (Loss.OtherPartitions, !isProved && CardLayout.LacksSystemUpdate(_partitions)),
            (Loss.Gap, _layout.HasGap),
            (Loss.DamagedFiles, _partitions.Any(partition => partition.IsDamaged)),
        ];
        return new Fidelity(IsRebuilt: true, [.. losses.Where(loss => loss.Applies).Select(loss => loss.Loss)]);
    }
}

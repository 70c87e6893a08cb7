using XciMount.Storage;

namespace XciMount.Formats.Card;

/// <summary>The headers of an XCI.</summary>
internal sealed class Gamecard
{
    public const int KeyAreaSize = 0x1000;
    private const int InitialDataSize = 0x200;

    private Gamecard(IStorage file, long headerOffset, byte[]? infoKey)
    {
        HeaderOffset = headerOffset;
        Data = headerOffset == 0 ? file : file.Slice(headerOffset, file.Length - headerOffset);

        // One read from the file itself, so that a dump cut off this early is reported as truncated.
        byte[] start = file.ReadBytes(headerOffset, CardCertificate.Offset + CardCertificate.Size);
        Header = new CardHeader(start[..CardHeader.Size]);
        Info = Header.DecryptInfo(infoKey) is { } info ? new CardInfo(info) : null;
        Certificate = new CardCertificate(start[CardCertificate.Offset..]);
        InitialData = headerOffset == 0 ? null : file.ReadBytes(0, InitialDataSize);

        CardHeader second = new(start[CardHeader.Size..(2 * CardHeader.Size)]);
        if (second.HasMagic)
        {
            SecondHeader = second;
            SecondInfo = second.DecryptInfo(infoKey) is { } secondInfo ? new CardInfo(secondInfo) : null;
            SecondCertificate = new HeaderCertificate(
                start[HeaderCertificate.Offset..(HeaderCertificate.Offset + HeaderCertificate.Size)]);
        }
    }

    /// <summary>Where the header lies in the file. All offsets on the card count from here.</summary>
    public long HeaderOffset { get; }

    /// <summary>The file without its key area.</summary>
    public IStorage Data { get; }

    public CardHeader Header { get; }

    /// <summary>Null without the right xci_header_key.</summary>
    public CardInfo? Info { get; }

    public CardCertificate Certificate { get; }

    /// <summary>Only a dump with the key area has it.</summary>
    public byte[]? InitialData { get; }

    public CardHeader? SecondHeader { get; }

    public CardInfo? SecondInfo { get; }

    public HeaderCertificate? SecondCertificate { get; }

    public bool IsForSwitch2 => SecondHeader is { } second && (second.Flags2 & 2) != 0;

    /// <summary>Whether the dump is shorter than the card.</summary>
    public bool? IsTrimmed => Header.Capacity is { } size ? Data.Length < size : null;

    /// <summary>The card, or null if the file is none.</summary>
    public static Gamecard? TryRead(IStorage file, Func<byte[]?> getInfoKey)
    {
        bool StartsAt(long offset) => file.HasBytesAt(offset + CardHeader.MagicOffset, CardHeader.Magic);

        return StartsAt(0) ? new Gamecard(file, 0, getInfoKey())
            : StartsAt(KeyAreaSize) ? new Gamecard(file, KeyAreaSize, getInfoKey())
            : null;
    }

    /// <summary>
    /// Checks the root partition's header, to which a card of another compatibility type than 0 appends that byte.
    /// </summary>
    public bool RootHashMatches()
    {
        // The root lists a few partitions, so a size beyond this is itself damage.
        if (Header.RootHeaderSize > 1 << 20 || !Data.Contains(Header.RootOffset, Header.RootHeaderSize))
        {
            return false;
        }

        byte[] root = Data.ReadBytes(Header.RootOffset, (int)Header.RootHeaderSize);
        byte[] types = Info is null ? [0, 1] : [Info.CompatibilityType];
        return types.Any(type => Digest.Matches(type == 0 ? root : [.. root, type], Header.RootHeaderHash));
    }
}

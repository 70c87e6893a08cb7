using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Card;
using XciMount.Forms;
using XciMount.Images;
using XciMount.Libraries;
using XciMount.Titles;

namespace XciMount.Reports;

/// <summary>Fills the report on an image. Nothing secret or unique to one card may go in.</summary>
internal static class ImageDescriber
{
    private static readonly string?[] s_flagNames =
    [
        "autoBoot", "historyErase", "repairTool", "differentRegionCupToTerraDevice", "differentRegionCupToGlobalDevice",
        null, null,
        "hasNewCardHeader",
    ];

    /// <summary>Of the library's main image.</summary>
    public static ImageReport Describe(Library library, IReadOnlyList<Problem> problems, ModuleReading modules)
    {
        Image image = library.Images[0].Open();
        ImagePaths paths = library.PathsOf(0);
        Gamecard? card = image.Card;
        IEnumerable<PartitionReport> partitions = image.Partitions.Index()
            .Where(at => at.Item.Record is not null)
            .Select(at => Describe(paths.NameOf(at.Index), at.Item));
        return new ImageReport(
            library.Images[0].Summary.Format,
            image.File.Length,
            card?.IsTrimmed,
            card is null ? null : card.InitialData is not null,
            RequiredSystemVersion(library.Titles, card),
            card is null ? null : Describe(card.Header),
            card?.Info is { } info ? Describe(info) : null,
            DescribeCertificate(card),
            DescribeInitialData(card),
            DescribeSecondHeader(card),
            [.. partitions],
            modules == ModuleReading.None ? null : DescribeRebuilt(image),
            [.. library.Titles.Select(new TitleDescriber(library, modules).Describe)],
            problems);
    }

    // The fields hold the version from system 3.0.0 on. Before that they count 1.0.0 as 0, 2.0.0 as 1, 2.1.0 as 2 and
    // so on.
    public static string? SystemVersion(uint? packed) => packed switch
    {
        null => null,
        < 1 << 16 => "1.0.0",
        < 5 << 16 => $"2.{(packed >> 16) - 1}.0",
        _ => $"{packed >> 26}.{(packed >> 20) & 0x3F}.{(packed >> 16) & 0xF}",
    };

    // The card's own system update tells where no CNMT does.
    private static string? RequiredSystemVersion(IEnumerable<Title> titles, Gamecard? card)
    {
        uint? required = titles.SelectMany(title => title.Releases).Max(release => release.Meta.RequiredSystemVersion);
        uint? onCard = card?.Info?.UpdateVersion;
        return SystemVersion(required is null or 0 ? onCard ?? required : required);
    }

    private static CertificateReport? DescribeCertificate(Gamecard? card) =>
        card?.Certificate is { IsPresent: true } certificate
            ? new CertificateReport(certificate.Version, certificate.KekIndex)
            : null;

    private static InitialDataReport? DescribeInitialData(Gamecard? card)
    {
        if (card?.InitialData is not { } initial)
        {
            return null;
        }

        CardHeader header = card.Header;
        bool? matchesHash = header.HasInitialDataHash ? Digest.Matches(initial, header.InitialDataHash) : null;
        return new InitialDataReport(PackageId: initial.Hex(0, 8), matchesHash);
    }

    private static SecondHeaderReport? DescribeSecondHeader(Gamecard? card)
    {
        if (card is not { SecondHeader: { } second, SecondCertificate: { } signer })
        {
            return null;
        }

        string? firstHeaderHash = card.SecondInfo is { } info ? Hex(info.FirstHeaderHash) : null;
        return new SecondHeaderReport(
            Describe(second), firstHeaderHash, Hex(signer.Signature), Hex(signer.Modulus), signer.Exponent);
    }

    // It reads the start of each file, which card.json must not cost a listing.
    private static RebuiltReport? DescribeRebuilt(Image image) =>
        PlainImage.Of(ImageSource.Of(image)).Judge() is { IsRebuilt: true } fidelity
            ? new RebuiltReport(fidelity.IsExact, fidelity.Lost)
            : null;

    private static PartitionReport Describe(string name, Partition partition) =>
        new(name, partition.Stored.Length, partition.Fault is null ? partition.Entries.Count : null);

    private static CardHeaderReport Describe(CardHeader header) => new(
        Hex(header.Signature),
        header.RomAreaStartPage,
        header.BackupAreaStartPage,
        header.TitleKeyDecIndex,
        header.KekIndex,
        header.RomSize,
        header.Gigabytes,
        header.Version,
        header.Flags,
        [.. s_flagNames.Where((_, bit) => (header.Flags >> bit & 1) != 0).OfType<string>()],
        Hex(header.PackageId),
        header.ValidDataEndPage,
        header.Flags2,
        Hex(header.Iv),
        header.RootOffset,
        header.RootHeaderSize,
        Hex(header.RootHeaderHash),
        Hex(header.InitialDataHash),
        header.SelSec,
        header.SelT1Key,
        header.SelKey,
        header.LimAreaPage);

    private static CardInfoReport Describe(CardInfo info) => new(
        info.FirmwareVersion,
        info.AccessControl,
        info.AccessControl switch { 0xA10011 => 25, 0xA10010 => 50, _ => null },
        info.Wait1TimeRead,
        info.Wait2TimeRead,
        info.Wait1TimeWrite,
        info.Wait2TimeWrite,
        info.FirmwareMode,
        info.UpdateVersion,
        SystemVersion(info.UpdateVersion)!,
        info.CompatibilityType,
        info.UpdateHash,
        $"{info.UpdateId:X16}");

    private static string Hex(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(bytes);
}

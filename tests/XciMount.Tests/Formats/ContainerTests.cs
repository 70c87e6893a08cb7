using System.Formats.Tar;
using System.IO.Compression;
using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Formats;

public sealed class ContainerTests : ImageTest
{
    private static readonly BuiltTitle s_title = Samples.Game().Build();
    private static readonly CardSpec s_card = CardSpec.Of(s_title.Entries);

    private static readonly Dictionary<string, CardSpec> s_soundCards = new()
    {
        ["trimmed"] = s_card,
        ["padded"] = s_card with { Padding = 100_001 },
        ["key area"] = s_card with { KeyArea = true },
        ["blank certificate"] = s_card with { Certificate = false },
        ["second header"] = s_card with { SecondHeader = true, KeyArea = true },
        ["compatibility type 1"] = s_card with { CompatibilityType = 1 },
        ["unknown card size"] = s_card with { RomSize = 0x42 },
        ["wrong end of data"] = s_card with { MutateHeader = header => header.AsSpan(0x118, 4).Clear() },
        ["secure alone"] = new([new("secure", s_title.Entries)]),
        ["no partitions"] = new([]),
        ["other names and order"] = new([
            new("secure", s_title.Entries), new("extra", [new("note.txt", "Hello."u8.ToArray()), new("empty", Array.Empty<byte>())]),
            new("logo", [s_title.Base.Control]), new("normal", [s_title.Base.Meta]), new("update", [])]),
    };

    public static TheoryData<string> SoundCards => [.. s_soundCards.Keys];

    [Theory]
    [MemberData(nameof(SoundCards))]
    public void SoundCard_ShowsAllWithoutAWarningWithOrWithoutTheOptionalKey(string name)
    {
        BuiltImage card = s_soundCards[name].Build();
        Open(card).AssertShows(card);
        UseKeysWithout("xci_header_key");
        Open(card).AssertShows(card);
    }

    [Theory]
    [InlineData("XCI", null)]
    [InlineData("XCZ", null)]
    [InlineData("XCZ", 15)]
    [InlineData("NSP", null)]
    [InlineData("NSZ", null)]
    [InlineData("NSZ", 15)]
    [InlineData("NCA", null)]
    [InlineData("NCZ", null)]
    [InlineData("NCZ", 15)]
    public void EachContainer_IsToldByItsContent(string format, int? blockSizeLog2)
    {
        NczSpec? compression = format.EndsWith('Z') ? new NczSpec(blockSizeLog2) : null;
        BuiltImage image = format[..2] switch
        {
            "XC" => (s_card with { Compression = compression }).Build(),
            "NS" => new NspSpec(s_title.Entries) { Compression = compression }.Build(),
            _ => s_title.Base.Program.ToImage(compression),
        };
        foreach (string name in (string[])["game", "game.xci", "game.nsp", "game.nca", "game.zip"])
        {
            ImageTree tree = Open(Options(Save(name, image)));
            tree.AssertShows(image);
            Assert.Equal(format, tree.Describe().Format);
        }
    }

    [Fact]
    public void ReadOnlyImage_OpensAndIsLeftAsItWas()
    {
        BuiltImage card = s_card.Build();
        FileInfo file = new(Save("game.xci", card)) { IsReadOnly = true, LastWriteTimeUtc = DateTime.UnixEpoch };
        Open(Options(file.FullName)).AssertShows(card);
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(file.FullName));
        file.IsReadOnly = false;
    }

    [Theory]
    [InlineData(View.Card, false)]
    [InlineData(View.Card, true)]
    [InlineData(View.Raw, false)]
    public void Switch2Card_IsRefusedAsUnsupported(View view, bool keyArea) => Assert.Contains(
        "is a Switch 2 card, which is unsupported",
        Assert.Throws<NotAnImageException>(() => Open((s_card with { Switch2 = true, KeyArea = keyArea }).Build(), view)).Message);

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("377ABCAF271C0004", "is a 7-Zip archive")]
    [InlineData("526172211A070100", "is a RAR archive")]
    [InlineData("FD377A585A000004", "is an xz file")]
    [InlineData("28B52FFD04585900", "is a Zstandard file")]
    [InlineData("48656C6C6F0A", "is not a Switch image")]
    public void ForeignFile_IsCalledWhatItIs(string start, string message) => AssertRefused(Convert.FromHexString(start), message);

    [Theory]
    [InlineData("a ZIP archive")]
    [InlineData("a gzip file")]
    [InlineData("a tar archive")]
    public void ArchiveThatHoldsACard_IsCalledWhatItIs(string kind)
    {
        string folder = Path.GetDirectoryName(Save("packed/game.xci", s_card.Build()))!;
        using MemoryStream archive = new();
        if (kind.Contains("ZIP"))
        {
            ZipFile.CreateFromDirectory(folder, archive, CompressionLevel.NoCompression, includeBaseDirectory: false);
        }
        else
        {
            using Stream stream = kind.Contains("gzip") ? new GZipStream(archive, CompressionLevel.Fastest) : archive;
            TarFile.CreateFromDirectory(folder, stream, includeBaseDirectory: false);
        }

        AssertRefused(archive.ToArray(), $"is {kind}. Unpack it");
    }

    [Fact]
    public void NoiseOrZeros_AreNotASwitchImage()
    {
        AssertRefused(MadeUp.Bytes(0x10000), "is not a Switch image");
        AssertRefused(new byte[0x10000], "is not a Switch image");
        File.Delete(KeysPath);
        AssertRefused(new byte[0x10000], "is not a Switch image");
    }

    [Fact]
    public void CardCutOffBeforeItsRoot_IsCalledTruncated() => AssertRefused(s_card.Build().ToArray()[..0x8000], "is truncated");

    [Fact]
    public void CardWithAScrambledRoot_IsRefused() =>
        AssertRefused((s_card with { MutateRootHeader = header => header[0] = 0 }).Build().ToArray(), "does not start with HFS0");

    [Fact]
    public void MissingFileOrEmptyFolder_IsRefusedByName()
    {
        string Refusal(ImageOptions options) => Assert.Throws<NotAnImageException>(() => Open(options)).Message;
        Assert.Contains("absent.xci cannot be opened: it does not exist", Refusal(Options(PathFor("absent.xci"))));
        Assert.Contains("absent.nsp cannot be opened", Refusal(Options(s_card.Build()) with { With = [PathFor("absent.nsp")] }));
        string empty = Directory.CreateDirectory(PathFor("empty")).FullName;
        Assert.Contains($"{empty} is a folder with no image in it", Refusal(Options(empty)));
    }

    private void AssertRefused(byte[] content, string message)
    {
        string refusal = Assert.Throws<NotAnImageException>(() => Open(Options(Save("game.xci", content)))).Message;
        Assert.StartsWith("game.xci", refusal);
        Assert.Contains(message, refusal);
    }
}

using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

public sealed class ViewTests : ImageTest
{
    private static readonly BuiltTitle s_title = Samples.Game().Build();
    private static readonly BuiltImage s_card = (CardSpec.Of(s_title.Entries) with { KeyArea = true }).Build();

    public static TheoryData<NameStyle> Styles => [.. Enum.GetValues<NameStyle>()];

    [Theory]
    [InlineData(View.Card, "card.json normal secure titles update", "titles", "exefs logo nca.json romfs titles")]
    [InlineData(View.Titles, Samples.TitleFolder, Samples.TitleFolder, "")]
    [InlineData(View.Sections, "certificate.bin header.bin key-area.bin normal secure update", "",
        "header.bin plaintext.nca romfs.bin section0.bin section1.bin section2.bin")]
    [InlineData(View.Raw, "normal root secure update", "", "game.nca")]
    public void TopOfEachView_HoldsWhatItsContainerHas(View view, string card, string besidePackageEntries, string bareNca)
    {
        string[] entries = view == View.Titles ? [] : [.. s_title.Entries.Select(entry => entry.Name)];
        foreach (NameStyle style in Enum.GetValues<NameStyle>())
        {
            string[] Top(ImageOptions options) => Open(options with { View = view, NameStyle = style }).Names();
            Assert.Equal(card, string.Join(' ', Top(Options(s_card))));
            Assert.Equal(
                entries.Append(besidePackageEntries).Except([""]).Order(StringComparer.Ordinal),
                Top(Options(Samples.Package(s_title.Entries))));
            Assert.Equal(bareNca, string.Join(' ', Top(Options(Save($"{style}/game.nca", s_title.Base.Program.Data)))));
        }
    }

    [Theory]
    [MemberData(nameof(Styles))]
    public void CardView_ShowsAllThatWasWritten(NameStyle style) => OpenCard(View.Card, style).AssertShows(s_card);

    [Fact]
    public void TitlesOfTheCardView_AreRelativeLinksSoThatACopyHasEachSectionOnce()
    {
        ImageTree tree = OpenCard(View.Card, NameStyle.Posix);
        (string Path, Node Node)[] titles = [.. tree.Walk("titles")];
        Assert.Equal([$"{Samples.TitleFolder}/title.json"], titles.Where(at => at.Node.Kind == NodeKind.File).Select(at => at.Path));
        Assert.Equal(14, titles.Count(at => at.Node.Kind == NodeKind.Link));
        Assert.All(titles.Where(at => at.Node.Kind == NodeKind.Link), link =>
        {
            string target = tree.ReadLink(link.Node.Id)!;
            Assert.Matches($@"^(\.\./){{{link.Path.Count('/') + 1}}}secure/", target);
            Assert.Equal(target.Length, link.Node.Size);
            Assert.Equal(tree.At(target.TrimStart('.', '/')), tree.Follow(link.Node));
        });
    }

    [Theory]
    [InlineData(View.Titles, NameStyle.Posix, "")]
    [InlineData(View.Titles, NameStyle.Windows, "")]
    [InlineData(View.Card, NameStyle.Windows, "titles")]
    public void TitlesAsRealFolders_HoldWhatTheLinksLeadTo(View view, NameStyle style, string top)
    {
        (ImageTree linked, ImageTree tree) = (OpenCard(View.Card, NameStyle.Posix), OpenCard(view, style));
        Assert.Contains(tree.Walk(top), at => at.Path.EndsWith("/romfs/new/file", StringComparison.Ordinal));
        Assert.All(tree.Walk(top), at =>
        {
            Node twin = linked.At($"titles/{at.Path}");
            Assert.Equal(twin with { Id = 0 }, at.Node with { Id = 0 });
            if (twin.Kind == NodeKind.File)
            {
                Assert.Equal(linked.Bytes(twin), tree.Bytes(at.Node));
            }
            else
            {
                Assert.Equal(linked.Names($"titles/{at.Path}"), tree.Names($"{top}/{at.Path}"));
            }
        });
    }

    [Theory]
    [InlineData(NameStyle.Posix, false)]
    [InlineData(NameStyle.Windows, true)]
    public void RawView_NeedsNoKeysAndShowsEveryByteAsStored(NameStyle style, bool compressed)
    {
        BuiltImage card = (CardSpec.Of(s_title.Entries) with { KeyArea = true, Compression = compressed ? NczSpec.Block : null }).Build();
        FileSet expected = [];
        card.Entries.ToList().ForEach(placed => expected.Add($"secure/{placed.Entry.Name}", placed.Entry.Data.ToArray()));
        card.Partitions.ToList()
            .ForEach(placed => expected.Add($"root/{placed.Name}", card.Data.Slice(placed.Offset, placed.Size).ToArray()));
        File.Delete(KeysPath);

        ImageTree tree = Open(Options(card) with { View = View.Raw, NameStyle = style });
        Assert.Empty(tree.Problems);
        tree.AssertHolds("", expected);
    }

    [Theory]
    [MemberData(nameof(Styles))]
    public void SectionsView_HasTheCardsHeadersAndEachNcaDecrypted(NameStyle style)
    {
        ImageTree tree = OpenCard(View.Sections, style);
        byte[] stored = s_card.ToArray();
        Assert.Equal(stored[..0x1000], tree.Bytes("key-area.bin"));
        Assert.Equal(stored[0x1000..0x1200], tree.Bytes("header.bin"));
        Assert.Equal(stored[0x8000..0x8200], tree.Bytes("certificate.bin"));
        Assert.Null(Open(Samples.Card(), View.Sections).Resolve("key-area.bin"));

        foreach (BuiltNca nca in s_title.Entries.OfType<BuiltNca>())
        {
            string folder = s_card.PathOf(nca);
            List<byte> plaintext = [.. nca.PlainHeader];
            Assert.Equal(nca.PlainHeader, tree.Bytes($"{folder}/header.bin"));
            foreach (BuiltSection section in nca.Sections.OfType<BuiltSection>())
            {
                byte[] flat = tree.Bytes($"{folder}/section{section.Index}.bin");
                plaintext.AddRange(flat);

                // A patch is shown as stored, so its file ends with its own tables.
                Assert.True(
                    section.Spec.Patch is null ? flat.SequenceEqual(section.Plain.ToArray()) : flat.AsSpan().IndexOf("Added."u8) >= 0);
            }

            tree.AssertRandomReads($"{folder}/plaintext.nca", [.. plaintext]);
            Assert.Equal(
                nca.Spec.Type == NcaType.Meta ? null : nca.RomFs.FileSystem.ToArray(),
                tree.Resolve($"{folder}/romfs.bin") is { } romfs ? tree.Bytes(romfs) : null);
        }
    }

    [Theory]
    [InlineData(View.Card, "normal secure update")]
    [InlineData(View.Sections, "certificate.bin header.bin key-area.bin normal secure update")]
    [InlineData(View.Raw, "normal root secure update")]
    public void WithImage_StandsUnderItsFileName(View view, string names) =>
        Assert.Equal(names.Split(' '),
            Open(Options(Samples.Package()) with { View = view, With = [Save("more.xci", s_card)] }).Names("with/more.xci"));

    [Fact]
    public void Paths_AreResolvedAsAFileSystemDoes()
    {
        ImageTree tree = OpenCard(View.Card, NameStyle.Posix);
        string link = $"titles/{Samples.TitleFolder}/romfs";
        Assert.Equal(NodeKind.Link, tree.At(link, followLastLink: false).Kind);
        Assert.Equal(NodeKind.Folder, tree.At($"{link}/", followLastLink: false).Kind);
        Assert.Equal(tree.At(s_card.PathOf(s_title.Updates[0].Program)), tree.At($"/{link}//./new/../.."));
        Assert.Equal(tree.Root, tree.At("../../secure/.."));
        Assert.All((string[])["absent", "absent/..", "card.json/x", "card.json/", $"{link}/absent", $"{link}/SMALL"],
            path => Assert.Null(tree.Resolve(path)));
    }

    [Fact]
    public void WindowsStyle_IgnoresCaseAndTellsTheTrueName()
    {
        ImageTree tree = OpenCard(View.Card, NameStyle.Windows);
        Assert.All(tree.Walk(), at =>
        {
            string name = at.Path.Split('/')[^1];
            Assert.Equal(new Entry(name, at.Node), tree.Find(tree.ParentOf(at.Node.Id), name.ToUpperInvariant()));
        });
    }

    [Fact]
    public void ReadAtOrPastTheEnd_IsShort()
    {
        ImageTree tree = OpenCard(View.Titles, NameStyle.Posix);
        Node file = tree.At($"{Samples.TitleFolder}/romfs/new/file");
        Assert.Equal([6, 1, 0, 0], ((long[])[0, 5, 6, long.MaxValue]).Select(offset => tree.Read(file.Id, offset, new byte[100])));
    }

    private ImageTree OpenCard(View view, NameStyle style) => Open(Options(s_card) with { View = view, NameStyle = style });
}

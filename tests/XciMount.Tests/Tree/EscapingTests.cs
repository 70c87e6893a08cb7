using System.Text;
using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Tree;

public sealed class EscapingTests : ImageTest
{
    private static readonly byte[][] s_names =
    [
        .. ((string[])["", ".", "..", "../../x", "/etc/x", "a%2Fb", "a/b", "twin", "twin", "TWIN", "CON", "a:b", "dot.", new('n', 300),
            new('n', 301)])
            .Select(Encoding.UTF8.GetBytes),
        [0x61, 0xFF],
        [0x61, 0xFE],
    ];

    [Theory]
    [InlineData(NameStyle.Posix, SectionFormat.RomFs)]
    [InlineData(NameStyle.Posix, SectionFormat.Pfs0)]
    [InlineData(NameStyle.Windows, SectionFormat.RomFs)]
    [InlineData(NameStyle.Windows, SectionFormat.Pfs0)]
    public void FilesOfASection_AreAllReachable(NameStyle style, SectionFormat format)
    {
        FileSet files = s_names.Index().Aggregate(new FileSet(), (set, name) => set.AddRaw(name.Item, [(byte)name.Index]));
        BuiltNca nca = Samples.DataNca(new SectionSpec(format, files)).Build();
        AssertAllReachable(Options(nca.Data) with { NameStyle = style }, nca.FolderOf(nca.Sections[0]!), s_names.Length);
    }

    [Theory]
    [InlineData(NameStyle.Posix)]
    [InlineData(NameStyle.Windows)]
    public void FoldersAndFilesOfTheSameNames_AreAllReachable(NameStyle style)
    {
        FileSet files = [];
        foreach ((int index, byte[] name) in s_names.Index())
        {
            files.AddRawFolder(name, new FileSet().AddRaw(name, [(byte)index])).AddRaw(name, [(byte)(index + s_names.Length)]);
        }

        AssertAllReachable(
            Options(Samples.DataNca(SectionSpec.RomFs(files)).Build().Data) with { NameStyle = style }, "romfs", 2 * s_names.Length);
    }

    [Theory]
    [InlineData(NameStyle.Posix, View.Card)]
    [InlineData(NameStyle.Windows, View.Card)]
    [InlineData(NameStyle.Posix, View.Raw)]
    [InlineData(NameStyle.Windows, View.Sections)]
    public void EntriesOfAPartition_AreAllReachable(NameStyle style, View view)
    {
        BuiltImage card = Samples.Card(s_names.Select((name, index) => new ImageEntry("", new[] { (byte)index }) { RawName = name }));
        AssertAllReachable(Options(card) with { NameStyle = style, View = view }, "secure", s_names.Length);
    }

    [Theory]
    [InlineData(View.Card, "card.json", "card%7E1.json")]
    [InlineData(View.Card, "titles", "titles%7E1")]
    [InlineData(View.Card, "with", "with%7E1")]
    [InlineData(View.Card, "..", "%2E%2E")]
    [InlineData(View.Raw, "root", "root%7E1")]
    [InlineData(View.Sections, "header.bin", "header%7E1.bin")]
    public void PartitionWithANameThatTheViewNeeds_GivesWay(View view, string name, string shown)
    {
        BuiltImage card = new CardSpec([new(name, [new("file", "Here."u8.ToArray())])]).Build();
        Assert.Equal("Here.", Open(Options(card) with { View = view, With = [Save("more.xci", card)] }).Text($"{shown}/file"));
    }

    [Fact]
    public void LinksThroughEscapedNames_StayInTheTree()
    {
        BuiltTitle title = new TitleSpec { Name = "../.." }.Build();
        ImageTree tree = Open(new CardSpec([new("../é", title.Entries)]).Build());
        Node link = tree.At($"titles/{title.FolderName}/romfs", followLastLink: false);
        Assert.Equal($"../../..%2Fé/{title.Base.Program.Name}/romfs", tree.ReadLink(link.Id));
        Assert.Equal(Encoding.UTF8.GetByteCount(tree.ReadLink(link.Id)!), link.Size);
        tree.AssertHolds($"titles/{title.FolderName}/romfs", title.Spec.Base.RomFs!);
    }

    // Each file holds its own number. The second tree has listed nothing, so its lookups must agree with a listing unaided.
    private void AssertAllReachable(ImageOptions options, string folder, int count)
    {
        string[] paths = [.. Open(options).Walk(folder).Where(at => at.Node.Kind == NodeKind.File).Select(at => $"{folder}/{at.Path}")];
        ImageTree fresh = Open(options);
        Assert.Equal(Enumerable.Range(0, count), paths.Select(path => (int)Assert.Single(fresh.Bytes(path))).Order());
    }
}

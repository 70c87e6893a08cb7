using System.Text;
using System.Text.Json;
using CsCheck;
using XciMount.CardWriter;
using XciMount.Fuzz;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tree;
using XciMount.Verification;

namespace XciMount.Tests.Robustness;

/// <summary>Names from an image are data wherever they appear.</summary>
public sealed class HostileNameTests : RobustnessTest
{
    private static readonly byte[][] s_pieces =
    [
        .. new[]
        {
            ".", "..", "/", "\\", "\"", "\n", "\r", "\e[2J", "\u009B", "\u202E", "\u2028", "%2F", "%7E1", " ", ":", ",", "{0}", "%s", "a",
            "A", "é", "😀",
            "CON", "titles", "card.json", "with", "root", "header.bin", new string('x', 250),
        }.Select(Encoding.UTF8.GetBytes),
        [0xFF], [0xC0, 0xAF], [0xED, 0xB2, 0x80], [0xF0, 0x9F],
    ];

    private static readonly Gen<byte[]> s_name = Gen.Int[0, s_pieces.Length - 1].Array[0, 3].Select(
        picks => picks.SelectMany(pick => s_pieces[pick]).ToArray());

    [Theory]
    [InlineData(NameStyle.Posix)]
    [InlineData(NameStyle.Windows)]
    public void AnyNames_LeaveEveryFileReachableUnderAFitName(NameStyle style) => ForAll(s_name.Array[1, 12], 60, 1, names =>
    {
        FileSet flat = [];
        FileSet nested = [];
        foreach ((int index, byte[] name) in names.Index())
        {
            flat.AddRaw(name, [(byte)index]);
            nested.AddRawFolder(name, new FileSet().AddRaw(name, [(byte)(index + 20)])).AddRaw(name, [(byte)(index + 40)]);
        }

        BuiltTitle title = new TitleSpec { Base = new(nested) { Logo = flat, Nacp = Nacp(names[0]) } }.Build();
        IEnumerable<ImageEntry> files = names.Select((name, index) => new ImageEntry("", new[] { (byte)(index + 60) }) { RawName = name });
        ImageOptions options = Workspace.Save(new NspSpec([.. files, .. title.Entries]).Build().ToArray()) with { NameStyle = style };
        Assert.All(Enum.GetValues<View>(), view => Assert.True(TreeWalk.Run(options with { View = view })));

        using ImageTree tree = ImageTree.Open(options);
        IEnumerable<int> served = FilesOf(tree).Where(file => file.Node.Size == 1).Select(file => (int)ReadAll(tree, file.Path)[0]);
        Assert.Equal(Enumerable.Range(0, 4).SelectMany(kind => Enumerable.Range(20 * kind, names.Length)), served.Distinct().Order());
    });

    [Fact]
    public void AnyNames_StayDataInJsonAndInMessages() => ForAll(s_name, 100, 2, name =>
    {
        BuiltTitle title = new TitleSpec { Base = new([]) { Nacp = Nacp(name) } }.Build();
        ImageEntry broken = new("", new byte[0xC00]) { RawName = [.. name, .. ".nca"u8] };
        ImageOptions options = Workspace.Save(CardSpec.Of([broken, .. title.Entries]).Build().ToArray());
        using ImageTree tree = ImageTree.Open(options);
        string path = Assert.Single(Assert.Single(tree.Problems).Paths);
        Assert.NotNull(tree.Resolve(path));

        using JsonDocument card = Parse(ReadAll(tree, "card.json"));
        using JsonDocument verify = Parse(Json.Write(Verifier.Verify(options, new WorkProgress(), CancellationToken.None)));
        string? titleName = name.Length == 0 ? null : Encoding.UTF8.GetString(Shortened(name));
        Assert.Equal(titleName, card.RootElement.GetProperty("titles")[0].GetProperty("name").GetString());
        Assert.Equal(path, card.RootElement.GetProperty("problems")[0].GetProperty("paths")[0].GetString());
        Assert.Equal(path, verify.RootElement.GetProperty("damagedFiles")[0].GetString());
        Assert.DoesNotContain(Printable.Escape(tree.Problems[0].ToString()), unit => IsUnsafe(unit) || unit == '\n');
    });

    private static bool IsUnsafe(char unit) => (char.IsControl(unit) && unit != '\n') || unit is '\u2028';

    private static JsonDocument Parse(byte[] json)
    {
        Assert.DoesNotContain(new UTF8Encoding(false, throwOnInvalidBytes: true).GetString(json), IsUnsafe);
        return JsonDocument.Parse(json);
    }

    private static byte[] Shortened(byte[] name) => name[..Math.Min(name.Length, 0x200)];

    private static NacpSpec Nacp(byte[] name) => new([new("")]) { Mutate = nacp => nacp.Put(0, Shortened(name)) };
}

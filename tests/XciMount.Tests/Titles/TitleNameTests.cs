using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Titles;

public sealed class TitleNameTests : ImageTest
{
    private const string Id = "[0100AAAABBBB0000]";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FirstLanguageThatHasAName_GivesTheNameAndTheIcon(bool deflated)
    {
        NacpName[] names = [new("Spiel", Language: NacpLanguage.German), new(""), new("ゲーム", Language: NacpLanguage.Japanese)];
        NacpSpec nacp = new(names) { Deflated = deflated };
        ImageTree tree = OpenWith(nacp);
        Assert.Equal([$"ゲーム {Id}"], tree.Names("titles"));
        Assert.Equal(nacp.ToFiles()["icon_Japanese.dat"], tree.Bytes($"titles/ゲーム {Id}/icon.jpg"));
        Assert.Equal("ゲーム", tree.Label);
    }

    [Fact]
    public void DeflatedNameInALanguagePastTheSixteenth_IsFound() =>
        Assert.Equal([$"Gra {Id}"], OpenWith(new([new("Gra", Language: (NacpLanguage)31)]) { Deflated = true }).Names("titles"));

    [Theory]
    [InlineData("Either/Or", "Either_Or", "Either_Or")]
    [InlineData("Quest: Why?", "Quest: Why?", "Quest%3A Why%3F")]
    [InlineData("..", "..", "..")]
    [InlineData("Con. Artist", "Con. Artist", "%43on. Artist")]
    public void Name_IsMadeFitForThePlatform(string name, string posix, string windows)
    {
        Assert.Equal([$"{posix} {Id}"], OpenWith(new([new(name)])).Names("titles"));
        Assert.Equal([$"{windows} {Id}"], OpenWith(new([new(name)]), NameStyle.Windows).Names("titles"));
    }

    [Fact]
    public void LongName_IsCutAndKeepsItsId() =>
        Assert.Equal([$"{new string('語', 78)} {Id}"], OpenWith(new([new(new string('語', 170))])).Names("titles"));

    [Fact]
    public void NoNameAndNoIcon_LeaveTheIdAlone()
    {
        ImageTree tree = OpenWith(new([]));
        Assert.Equal(["control", "exefs", "romfs", "title.json"], tree.Names($"titles/{Id}"));
        Assert.Empty(tree.Problems);
    }

    [Fact]
    public void UpdateThatRenamesTheTitle_GivesTheNameAndTheIcon()
    {
        NacpSpec nacp = new([new("Deluxe")]);
        BuiltTitle title = new TitleSpec { Updates = [new(Samples.One("new")) { Nacp = nacp }] }.Build();
        Assert.Equal(
            nacp.ToFiles()["icon_AmericanEnglish.dat"], Open(Samples.Card(title.Entries), View.Titles).Bytes($"Deluxe {Id}/icon.jpg"));
    }

    [Fact]
    public void DamagedControlData_CostsOnlyTheName()
    {
        BuiltTitle title = new TitleSpec().Build();
        BuiltImage card = Samples.Card(title.Entries);
        ImageTree tree = Open(card.Damaged(card.OffsetOf(title.Base.Control.RomFs, "control.nacp")), View.Titles);
        Assert.Equal([card.PathOf(title.Base.Control.RomFs)], Assert.Single(tree.Problems).Paths);
        tree.AssertHolds($"{Id}/romfs", title.Spec.Base.RomFs!);
    }

    private ImageTree OpenWith(NacpSpec nacp, NameStyle style = NameStyle.Posix)
    {
        TitleSpec title = new() { Base = new(Samples.One("data")) { Nacp = nacp } };
        return Open(Options(Samples.Card(title.Build().Entries)) with { NameStyle = style });
    }
}

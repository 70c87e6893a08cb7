using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Keys;

public sealed class TitleKeyTests : ImageTest
{
    private static readonly BuiltNca s_nca = Build(TicketKind.Common);
    private static readonly TitleRights s_rights = s_nca.Rights!;

    [Theory]
    [InlineData("update")]
    [InlineData("normal")]
    [InlineData("secure")]
    [InlineData("logo")]
    public void TicketInAnyPartition_OpensTheNca(string holder)
    {
        List<ImageEntry> Entries(string name) =>
            [.. name == "secure" ? [s_nca] : (ImageEntry[])[], .. name == holder ? [s_rights.Ticket] : (ImageEntry[])[]];
        string[] names = ["update", "normal", "secure", "logo"];
        AssertOpens(Options(new CardSpec([.. names.Select(name => new PartitionSpec(name, Entries(name)))]).Build()));
    }

    [Fact]
    public void TicketInTheLastWithImage_OpensTheNca() => AssertOpens(Options(Samples.Card(s_nca)) with
    {
        With = [Save("empty.nsp", Samples.Package()), Save("ticket.xci", Samples.Card(s_rights.Ticket))],
    });

    [Fact]
    public void TicketInTheMainImage_OpensAnNcaOfAWithImage()
    {
        ImageTree tree = Open(Options(Samples.Package(s_rights.Ticket)) with { With = [Save("data.nca", s_nca.Data)] });
        Assert.Equal("secret", tree.Text("with/data.nca/romfs/file"));
    }

    [Fact]
    public void TicketUnderAnyName_IsFoundByTheRightsIdInIt() =>
        AssertOpens(Options(Samples.Card(s_nca, s_rights.Ticket.Renamed("RENAMED.TIK"))));

    [Fact]
    public void TitleKeysBesideTheKeyFile_OpenTheNca()
    {
        string line = TestKeys.TitleKeysFile([s_nca]).ToUpperInvariant().Replace(" = ", ",").TrimEnd();
        Save("title.keys", $"\uFEFF; My games\r\nnot a key\r\n{line},A Name\r\n");
        AssertOpens(Options(Samples.Card(s_nca)));
    }

    [Fact]
    public void GivenTitleKeys_OpenDespiteAWrongKeyBesideTheKeyFile()
    {
        SaveWrongTitleKey();
        AssertOpens(Options(Samples.Card(s_nca)) with { TitleKeysPath = Save("mine.txt", TestKeys.TitleKeysFile([s_nca])) });
    }

    [Fact]
    public void TicketInTheImage_OpensDespiteAWrongKeyInTheList()
    {
        SaveWrongTitleKey();
        AssertOpens(Options(Samples.Card(s_nca.Entries)));
    }

    [Fact]
    public void GivenTitleKeysThatDoNotExist_AreAnError() => Assert.Contains(
        "absent.keys cannot be read",
        Assert.Throws<KeyException>(() => Open(Options(Samples.Card(s_nca.Entries)) with { TitleKeysPath = PathFor("absent.keys") }))
            .Message);

    [Fact]
    public void NoTicket_IsAWarningWithTheRightsId() =>
        AssertLocked(Samples.Card(s_nca), $"no ticket or title key for rights ID {s_rights.Name}");

    [Fact]
    public void NoTitleKek_IsAWarningWithItsName()
    {
        UseKeysWithout("titlekek_0c", "master_key_0c");
        AssertLocked(Samples.Card(s_nca.Entries), "titlekek_0c is not in");
    }

    [Fact]
    public void MalformedTitleKey_IsReportedByFileAndLine()
    {
        string path = Save("title.keys", $"\n{s_rights.Name} = 1234");
        AssertLocked(Samples.Card(s_nca), $"{path}, line 2: {s_rights.Name} is malformed");
    }

    [Fact]
    public void WrongTitleKey_IsAWarningWithTheRightsId()
    {
        SaveWrongTitleKey();
        Problem problem = Assert.Single(Open(Samples.Card(s_nca)).Problems);
        Assert.Equal(FaultKind.Damaged, problem.Kind);
        Assert.Contains($"titlekek_0c or the title key of rights ID {s_rights.Name} is wrong", problem.Cause);
    }

    [Fact]
    public void PersonalisedTicket_IsCalledSoUntilTitleKeysHaveItsKey()
    {
        BuiltImage card = Samples.Card(Build(TicketKind.Personalised).Entries);
        AssertLocked(card, $"the ticket for rights ID {s_rights.Name} is personalised");
        Save("title.keys", TestKeys.TitleKeysFile([s_nca]));
        AssertOpens(Options(card));
    }

    [Fact]
    public void CommonTicket_WinsOverAPersonalisedOneBeforeIt() =>
        AssertOpens(Options(Samples.Card([.. Build(TicketKind.Personalised).Entries, s_rights.Ticket.Renamed("common.tik")])));

    private static BuiltNca Build(TicketKind ticket) =>
        (Samples.DataNca(SectionSpec.RomFs(Samples.One("secret"))) with { Ticket = ticket, KeyGeneration = 0x0D }).Build();

    private void SaveWrongTitleKey() => Save("title.keys", $"{s_rights.Name} = {new string('7', 32)}");

    private void AssertOpens(ImageOptions options)
    {
        ImageTree tree = Open(options);
        Assert.Empty(tree.Problems);
        Assert.Equal("secret", tree.Text($"secure/{s_nca.Name}/romfs/file"));
    }

    private void AssertLocked(BuiltImage card, string cause)
    {
        ImageTree tree = Open(card);
        Problem problem = Assert.Single(tree.Problems);
        Assert.Equal(FaultKind.Key, problem.Kind);
        Assert.Contains(cause, problem.Cause);
        Assert.Contains(cause, Assert.Throws<KeyException>(() => tree.Names($"secure/{s_nca.Name}/romfs")).Cause);
    }
}

using System.Text;

namespace XciMount.WineTests;

/// <summary>A folder of dumps, versions and plain files, under Windows's rules for names.</summary>
public sealed class LibraryTests : ExplorerTest
{
    private const string RomFs = $@"\{AwkwardLibrary.TitleFolder}\romfs";

    public LibraryTests() => AwkwardLibrary.Save(Machine);

    [Fact]
    public void MountOfAFolder_ShowsEachGameWithItsUpdate()
    {
        string program = Choose("mount", AwkwardLibrary.Folder);
        Drive.WaitForMount();
        Assert.EndsWith($@"\{AwkwardLibrary.Folder}", Drive.NetworkName);
        Assert.Equal(
            [AwkwardLibrary.TitleFolder, "library.json", AwkwardCard.TitleFolder], Drive.Names(@"\").Order(StringComparer.Ordinal));
        Assert.Equal(["%43ON", "Same.txt", "a%3Ab"], Drive.Names(RomFs).Order(StringComparer.Ordinal));
        Assert.Equal("new", Encoding.UTF8.GetString(Drive.ReadAll($@"{RomFs.ToUpperInvariant()}\%43on")));
        Assert.Equal(AwkwardCard.Data, Drive.ReadAll($@"\{AwkwardCard.TitleFolder}\romfs\Data.bin"));
        Screen.WaitUntilOpened(Screen.Letter);
        Unmount(program);
    }

    [Fact]
    public void DumpsDroppedTogether_AreOneDriveAndAnUpdateAloneSaysWhatToDo()
    {
        string folder = $@"{Machine.Home}\{AwkwardLibrary.Folder}";
        string program =
            Screen.Start($@"{Machine.ToWindows(Machine.Program)} ""{folder}\更新\update.nsp"" ""{folder}\Who.xci""");
        Drive.WaitForMount();
        Assert.Equal("same", Encoding.UTF8.GetString(Drive.ReadAll($@"\titles{RomFs}\Same.txt")));
        Unmount(program);

        program = Choose("extract", $@"{AwkwardLibrary.Folder}\更新\update.nsp");
        Assert.Contains("needs its base", Screen.Answer("put the game and its update in one folder", "Close"));
        Assert.Equal(5, Screen.StatusOf(program));
    }

    [Fact]
    public void VerifyOfAFolder_NamesTheDamagedDump()
    {
        File.WriteAllBytes(Machine.At($"{AwkwardLibrary.Folder}/更新/rotten.xci"), AwkwardCard.Damaged());
        string program = Choose("verify", AwkwardLibrary.Folder);
        Assert.Contains("rotten.xci\" is damaged", Screen.Answer($"{AwkwardLibrary.Folder}: 1 damaged, 3 intact", "Close"));
        Assert.Equal(5, Screen.StatusOf(program));
    }

    [Fact]
    public void Diff_PrintsThePathsThatTheDriveHas()
    {
        string romFs = $"{AwkwardLibrary.TitleFolder}/romfs";
        string output =
            Machine.XciMount("diff", "--with", AwkwardLibrary.Folder, $@"{AwkwardLibrary.Folder}\Who.xci").Expect(0).Output;
        Assert.Equal(
            [$"M\t{romFs}/%43ON", $"A\t{romFs}/a%3Ab", $"D\t{romFs}/gone%2E"],
            output.Split("\r\n").Where(line => line.Contains("/romfs/")));
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("no-intro")]
    public void PlainFiles_ThatDifferOnlyInCase_AreToldApart(string view)
    {
        using Driver driver = new(Machine, "-q", "--view", view, AwkwardLibrary.Folder, "X:");
        Assert.Equal(["Who.xci", "who (xcz).xci", "更新"], driver.Names(@"\").Order(StringComparer.Ordinal));
        Assert.Equal(
            File.ReadAllBytes(Machine.At($"{AwkwardLibrary.Folder}/更新/update.nsp")), driver.ReadAll(@"\更新\UPDATE.NSP"));

        // A card's data, which is alike in both forms, starts after its certificate.
        const int DataStart = 0xF000;
        byte[] card = AwkwardLibrary.Card.ToArray();
        Reply opened = driver.Open(@"\WHO.XCI");
        Assert.Equal(view == "plain", opened.Item.Size == card.Length);
        Assert.Equal(
            card[DataStart..], driver.Ask(Call.Read, opened.File, amount: (uint)(card.Length - DataStart), offset: DataStart).Data);
    }
}

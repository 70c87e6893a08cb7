using XciMount.CardWriter;
using XciMount.Extraction;

namespace XciMount.Tests.Extraction;

/// <summary>A folder that release 1.0.0 extracted is carried on without --force.</summary>
public sealed class EarlierReleaseTests : ExtractorTestBase
{
    // The time that 1.0.0 gives a report with this content: its SHA-256 starts with ca3d163b.
    private const string OldReport = "{}\n";
    private const long OldTime = 1_102_221_368;

    private readonly string[] _reports;
    private readonly string[] _contents;

    public EarlierReleaseTests()
    {
        TitleSpec title = new() { Base = new(Files), Updates = [new(Files.With("a.txt", "again"))] };
        CardSpec.Of(title.Build().Entries).Build().Save(Options.Path);
        Extract([]);
        _reports = [.. Directory.GetFiles(At("out"), "*.json", SearchOption.AllDirectories)];
        _contents = [.. _reports.Select(File.ReadAllText)];
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void UneditedReports_GiveWayToTheNewOnes(int uncheckedShift)
    {
        Assert.Equal(["card.json", "nca.json", "title.json"], _reports.Select(Path.GetFileName).Distinct().Order());
        Array.ForEach(_reports, report => Put(report, OldReport, OldTime + uncheckedShift));

        ExtractResult result = Extract([]);

        Assert.Empty(result.Unwritten);
        Assert.Equal(_reports.Length, result.FilesWritten);
        Assert.Equal(_contents, _reports.Select(File.ReadAllText));
    }

    [Theory]
    [InlineData("[]\n", OldTime)]
    [InlineData(OldReport, OldTime + 2)]
    public void EditedReport_IsInTheWay(string content, long time)
    {
        Put(At("out/card.json"), content, time);
        Assert.Equal(["card.json"], PathsOf(Extract([]).Unwritten));
        Assert.Equal(content, File.ReadAllText(At("out/card.json")));
    }

    [Fact]
    public void FileThatIsNoReport_IsInTheWayWhateverItsTime()
    {
        Put(Directory.GetFiles(At("out/secure"), "a.txt", SearchOption.AllDirectories)[0], OldReport, OldTime);
        Assert.Single(Extract([]).Unwritten);
    }

    [Fact]
    public void FilesWithOtherTimesAndTheRightBytes_AreDone()
    {
        foreach (string file in Directory.GetFiles(At("out"), "*", SearchOption.AllDirectories))
        {
            File.SetLastWriteTimeUtc(file, DateTime.UnixEpoch.AddSeconds(OldTime));
        }

        ExtractResult result = Extract([]);

        Assert.Empty(result.Unwritten);
        Assert.Equal(0, result.FilesWritten);
    }

    private static void Put(string path, string content, long time)
    {
        File.WriteAllText(path, content);
        File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch.AddSeconds(time));
    }
}

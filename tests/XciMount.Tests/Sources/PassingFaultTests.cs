using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Tests.Support;
using XciMount.Verification;

namespace XciMount.Tests.Sources;

/// <summary>What is concluded when the file fails between two steps of one job.</summary>
public sealed class PassingFaultTests : ImageTest
{
    private static readonly BuiltImage s_card = Samples.Card(new TitleSpec().Build().Entries);

    [Fact]
    public void FaultAtTheRootHash_IsNoSignOfAConversion()
    {
        ImageOptions options = Options(NszCardWriter.Write(s_card, compression: null, keep: true));
        Library library = Open(options).Library;
        ContainerChecks checks = new(library.Images[0].Open(), library.PathsOf(0), new Scanner(CancellationToken.None));
        File.WriteAllBytes(options.Path, []);

        checks.CheckRewriting(isContentOriginal: true, hasContentFailed: false);

        Assert.Equal(Failure.Drive, checks.List.Failures);
        Assert.DoesNotContain(checks.List.Checks, check => check.Outcome == Outcome.Converted);
    }

    [Fact]
    public void FaultWhileSummarising_SaysThatANewMountIsNeeded()
    {
        ImageOptions options = Options(s_card);
        Image image = Open(options with { View = View.Raw }).Library.Images[0].Open();
        using (FileStream file = new(options.Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            file.SetLength(image.Entries.Min(entry => entry.Position));
        }

        IReadOnlyList<ImageFault> faults = Summariser.Summarise(image, opensNcas: true).Faults;

        Assert.NotEmpty(faults);
        Assert.All(faults, found => Assert.StartsWith("Once the image can be read again, mount again", found.Fault.Remedy));
    }
}

using Spectre.Console;
using XciMount.Cli.Output;
using XciMount.Faults;
using XciMount.Reports;

namespace XciMount.Cli.Pages;

/// <summary>info of one image.</summary>
internal static class ImagePage
{
    public static void Write(IAnsiConsole screen, ImageReport report)
    {
        screen.Write(Facts(report));
        if (report.Titles.Count > 0)
        {
            screen.WriteLine();
            ReleaseTable.Write(screen, report.Titles);
        }

        Page.WriteProblems(screen, report.Problems);
        if (report.Problems.Count == 0)
        {
            screen.WriteLine();
            screen.WriteLine("No problems in the headers. 'xcimount verify' checks all the data.");
        }
    }

    private static Grid Facts(ImageReport report)
    {
        Grid grid = Page.Labelled();
        void Add(string name, params string?[] parts)
        {
            if (parts.Any(part => part is not null))
            {
                grid.AddRow(Page.Plain(name), Page.Plain(string.Join(", ", parts.OfType<string>())));
            }
        }

        string? trimming = report.Trimmed switch { true => "trimmed", false => "full", null => null };
        string? keyArea = report.HasKeyArea == true ? "with key area" : null;
        string? unknownIfCard = report.Header is null ? null : "unknown";
        Add("Image", report.Format, Sizes.Format(report.Size), trimming, keyArea);
        Add("Card size", report.Header?.CardGigabytes is { } size ? $"{size} GB" : unknownIfCard);
        Add("Needs system", report.RequiredSystemVersion ?? unknownIfCard);
        Add("Carries system", report.CardInfo is { UpdateVersion: > 0 } info ? info.UpdateSystemVersion : null);
        foreach ((int index, PartitionReport partition) in report.Partitions.Index())
        {
            string content = partition.Files is { } files ? Sizes.Count(files, "file") : "unreadable";
            Add(index == 0 ? "Partitions" : "", $"{partition.Name}: {content}", Sizes.Format(partition.Size));
        }

        if (report.Rebuilt is { } rebuilt)
        {
            Add("Plain file", rebuilt.Exact ? "exact" : "rebuilt: well-formed, but not the original");
            Add("Lost", [.. rebuilt.Lost.Select(Describe)]);
        }

        return grid;
    }

    private static string Describe(Loss loss) => loss switch
    {
        Loss.Certificate => "the certificate",
        Loss.SecondHeader => "the second header",
        Loss.CardHeader => "the card header",
        Loss.Tables => "the partition tables and their signature",
        Loss.OtherPartitions => "all files outside secure",
        Loss.Gap => "what lay before secure",
        Loss.PackageTable => "the NSP's own table, and perhaps delta fragments",
        _ => "damaged files",
    };
}

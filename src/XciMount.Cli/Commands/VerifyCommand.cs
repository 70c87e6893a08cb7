using System.CommandLine;
using XciMount.Cli.Output;
using XciMount.Cli.Pages;
using XciMount.Cli.Parsing;
using XciMount.Dats;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Verification;

namespace XciMount.Cli.Commands;

internal sealed class VerifyCommand : ImageCommand
{
    private const string Verb = "verifying";
    private const string AfterSignal = "Not all has been verified.";

    public VerifyCommand() : base(
        "verify",
        "Check every hash of an image, or of each in a library",
        "IMAGE",
        "xcimount verify game.xci",
        "xcimount verify --json --with base.xci update.nsp",
        "xcimount verify --dat switch.dat dumps")
    {
        AddSwitch("--json", "Print JSON");
        AddValue("--dat", "FILE", "Look each image up in a DAT, or in a ZIP of DATs. Repeatable");
    }

    public override string Details =>
        "Each image gets a verdict: intact or converted (status 0), locked (4), incomplete or damaged (5). "
        + "With --dat, a sound image that is not listed gives status 7. -v lists every check.";

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        ImageOptions options = ReadOptions(arguments);
        string[] datPaths = [.. Values(arguments, "dat").Select(path => SystemPaths.Resolve(path, ExitStatus.Failure))];
        bool hasDats = datPaths.Length > 0;
        using Verifier verifier = new(options, hasDats ? DatSet.Load(datPaths) : null);
        foreach (ImageException warning in verifier.Warnings)
        {
            Messages.Warning(warning.Message);
        }

        VerifyPage? page = IsSet(arguments, "json") ? null : new VerifyPage(hasDats);
        (Verdict verdict, bool isListed) = verifier.IsLibrary
            ? VerifyEach(verifier, page)
            : VerifyAsOne(verifier, page, options.Path);
        return verdict switch
        {
            Verdict.Damaged or Verdict.Incomplete => ExitStatus.Damaged,
            Verdict.Locked => ExitStatus.Key,
            _ when hasDats && !isListed => ExitStatus.NotInDat,
            _ => ExitStatus.Success,
        };
    }

    /// <param name="page">Null prints JSON.</param>
    private static (Verdict, bool IsListed) VerifyAsOne(Verifier verifier, VerifyPage? page, string name)
    {
        VerifyReport report = ProgressDisplay.Run(Verb, AfterSignal, verifier.VerifyAsOne);
        PrintLinesOrJson(page?.Of(name, report), () => Json.Write(report));
        return (report.Verdict, report.Dat is not null);
    }

    private static (Verdict, bool IsListed) VerifyEach(Verifier verifier, VerifyPage? page)
    {
        LibraryVerifyReport report = ProgressDisplay.Run(Verb, AfterSignal, (progress, cancellation) =>
            verifier.VerifyEach(progress, image => Print(page?.Of(image) ?? []), cancellation));
        PrintLinesOrJson(page?.CountsOf(report), () => Json.Write(report));
        return (report.Verdict, report.Images.All(image => image.Dat is not null));
    }

    private static void PrintLinesOrJson(IEnumerable<string>? lines, Func<byte[]> json)
    {
        if (lines is null)
        {
            StandardStreams.WriteJson(json());
        }
        else
        {
            Print(lines);
        }
    }

    private static void Print(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            ResultLines.Write(Printable.Escape(line));
        }
    }
}

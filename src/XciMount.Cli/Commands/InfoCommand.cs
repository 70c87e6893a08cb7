using System.CommandLine;
using XciMount.Cli.Output;
using XciMount.Cli.Pages;
using XciMount.Cli.Parsing;
using XciMount.Libraries;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class InfoCommand : ImageCommand
{
    public InfoCommand() : base(
        "info",
        "Describe an image or a library, its titles and its problems",
        "IMAGE",
        "xcimount info game.xci",
        "xcimount info --json --with update.nsp game.xci",
        "xcimount info dumps") => AddSwitch("--json", "Print JSON");

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        using ImageTree tree = ImageTree.Open(ReadOptions(arguments) with { View = View.Card, KeysAreOptional = true });
        switch (IsSet(arguments, "json"), tree.IsLibrary)
        {
            case (true, true):
                StandardStreams.WriteJson(Json.Write(tree.DescribeLibrary()));
                break;
            case (true, false):
                StandardStreams.WriteJson(Json.Write(tree.Describe()));
                break;
            case (false, true):
                Page.Print(screen => LibraryPage.Write(screen, tree.DescribeLibrary()));
                break;
            default:
                Page.Print(screen => ImagePage.Write(screen, tree.Describe()));
                break;
        }

        return ExitStatus.Success;
    }
}

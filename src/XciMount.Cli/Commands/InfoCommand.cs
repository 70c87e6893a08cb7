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
        ImageOptions options = ReadOptions(arguments) with { View = View.Card, KeysAreOptional = true };
        using ImageTree tree = ImageTree.Open(options);
        tree.Notes.ToList().ForEach(Messages.Note);
        if (IsSet(arguments, "json"))
        {
            byte[] json = tree.IsLibrary ? Json.Write(tree.DescribeLibrary()) : Json.Write(tree.Describe());
            StandardStreams.WriteJson(json);
        }
        else if (tree.IsLibrary)
        {
            Page.Print(screen => LibraryPage.Write(screen, tree.DescribeLibrary()));
        }
        else
        {
            Page.Print(screen => ImagePage.Write(screen, tree.Describe()));
        }

        return ExitStatus.Success;
    }
}

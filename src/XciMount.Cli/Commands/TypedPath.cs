using XciMount.Faults;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

/// <summary>A path in an image, as the user typed it.</summary>
internal static class TypedPath
{
    public static Node Resolve(ImageTree tree, string typed, bool followLastLink)
    {
        string path = tree.NameStyle == NameStyle.Windows ? typed.Replace('\\', '/') : typed;
        try
        {
            return tree.Resolve(path, followLastLink) ?? throw new CommandException(
                ExitStatus.Failure, $"{typed} is not in the image. See the paths with 'xcimount ls -R'.");
        }
        catch (ImageException fault)
        {
            throw Unreadable(typed, fault);
        }
    }

    public static CommandException Unreadable(string typed, ImageException fault) =>
        new(Failures.WorstOf([fault.Kind]), $"{typed}: {fault.Message}");
}

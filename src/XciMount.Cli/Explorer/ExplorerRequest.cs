using System.Runtime.Versioning;
using XciMount.Cli.Commands;
using XciMount.Cli.Parsing;
using XciMount.Shell;

namespace XciMount.Cli.Explorer;

internal enum ExplorerVerb
{
    Mount,
    Extract,
    Verify,
}

/// <summary>What a user has asked for with the mouse.</summary>
/// <param name="Image">A full path, or null if the user is still to pick one.</param>
/// <param name="Options">For the command, from the menu's entry or from a shortcut that the image was dropped on.</param>
[SupportedOSPlatform("windows")]
internal sealed record ExplorerRequest(ExplorerVerb Verb, string? Image, IReadOnlyList<string> Options)
{
    /// <summary>The menu's entries run: --explorer VERB [OPTION...] PATH.</summary>
    private const string MenuOption = "--explorer";

    /// <summary>The same program, marked so that Windows opens no console for it.</summary>
    private const string WindowedProgram = "xcimountw.exe";

    public string ImageName => Path.GetFileName(Image) is { Length: > 0 } name ? name : Image ?? "";

    public bool NamesKeys => Scan([.. Options]).Options.Any(option =>
        option.Name is "--keys" or "-k" || (option is { Name: "-o", Value: { } list } && ListsKeys(list)));

    /// <summary>Null for a command line, which is all that a console or a script gives.</summary>
    public static ExplorerRequest? Recognize(string[] args)
    {
        if (args is [MenuOption, string word, .. string[] options, string path] && VerbOf(word) is { } verb)
        {
            return Dialog.IsAvailable ? new ExplorerRequest(verb, FullPath(path), options) : null;
        }

        if (string.Equals(Path.GetFileName(Environment.ProcessPath), WindowedProgram, StringComparison.OrdinalIgnoreCase))
        {
            return OfDrop(args, Scan(args).Operands);
        }

        if (!Launch.OwnsConsole || !Launch.IsByExplorer)
        {
            return null;
        }

        // A shortcut that names a command or a mount point is a command line.
        List<int> operands = Scan(args).Operands;
        string[] paths = [.. operands.Select(index => args[index])];
        bool isDrop = paths is [string first, .. string[] others]
            && paths.All(Path.IsPathFullyQualified) && Path.Exists(first) && others.All(File.Exists);
        return isDrop && Dialog.IsAvailable ? OfDrop(args, operands) : null;
    }

    private static ExplorerVerb? VerbOf(string word) => word switch
    {
        "mount" => ExplorerVerb.Mount,
        "extract" => ExplorerVerb.Extract,
        "verify" => ExplorerVerb.Verify,
        _ => null,
    };

    private static bool ListsKeys(string list) => OptionList.Parse(list).Any(option => option.Name == "keys");

    private static TokenScan Scan(string[] args) => new(args, [.. new MountCommand().Options]);

    // Images that are dropped together are a game with its update and DLC.
    private static ExplorerRequest OfDrop(string[] args, List<int> operands)
    {
        string[] images = [.. operands.Select(index => FullPath(args[index]))];
        IEnumerable<string> options = args.Where((_, index) => !operands.Contains(index));
        IEnumerable<string> others = images.Skip(1).SelectMany(image => new[] { "--with", image });
        return new ExplorerRequest(ExplorerVerb.Mount, images.FirstOrDefault(), [.. options, .. others]);
    }

    // Windows reads the end of "D:\" as an escaped quotation mark.
    private static string FullPath(string path) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Combine(".", path.Replace('"', '\\'))));
}

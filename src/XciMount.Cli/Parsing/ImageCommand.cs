using System.CommandLine;
using System.Text.Json;
using XciMount.Cli.Output;
using XciMount.Fuse;
using XciMount.Libraries;
using XciMount.Tree;

namespace XciMount.Cli.Parsing;

/// <summary>
/// A command that opens an image. All take the same options for that, spelled out or in -o as fstab gives them.
/// </summary>
internal abstract class ImageCommand : Subcommand
{
    private const int MostWarningsOfLibrary = 5;

    private readonly Argument<string?> _image;

    protected ImageCommand(string name, string description, string usage, params string[] examples)
        : base(name, description, usage, examples)
    {
        _image = AddOperand("IMAGE");
        (string keyPlaces, string mountOptions) = OperatingSystem.IsWindows()
            ? (@"%XCIMOUNT_KEYS%, then %USERPROFILE%\.switch\prod.keys", "allow_other")
            : ("$XCIMOUNT_KEYS, then ~/.switch/prod.keys", "allow_other, uid=, gid=, umask=, nonempty, eio");
        AddValue("--keys", "FILE", $"The only key file to read. Default: {keyPlaces}", "-k");
        AddValue("--title-keys", "FILE", "Default: title.keys beside the key file");
        AddValue("--view", "VIEW",
            "card (default), titles (default for a library) or sections; "
            + "with no keys raw, plain (each image as one file) or no-intro");
        AddValue(
            "--with",
            "FILE",
            "Another image with an update, DLC or the base, a ticket, or a folder in which to find them. Repeatable");
        AddValue(
            "--game-version",
            "V",
            "Apply this update, not the newest: base, a number as in v65536, or a display version as in 1.1.0");
        AddSwitch("--library", "Read a folder as a library even if it holds one split dump");
        AddSwitch("--no-verify", "Skip the hash checks: faster, and salvages a damaged dump");
        AddValue("--cache-size", "SIZE", "The sector cache. Default: 64M");
        AddValue("-o", "OPT,...", "Long options without the dashes, as in keys=FILE"
            + (TakesOtherOptions ? $", and {mountOptions}" : ""));
    }

    /// <summary>Opens the image and warns of its problems.</summary>
    protected static ImageTree OpenTree(ImageOptions options)
    {
        ImageTree tree = ImageTree.Open(options);
        int told = tree.IsLibrary && !Messages.IsVerbose ? MostWarningsOfLibrary : int.MaxValue;
        Messages.Warn(tree.Problems.Take(told));
        if (tree.Problems.Count > told)
        {
            string untold = Sizes.Count(tree.Problems.Count - told, "more problem");
            Messages.Warning($"the library has {untold}. 'xcimount info' lists them.");
        }

        int unusable = UnusableImages.Count(tree);
        if (unusable > 0)
        {
            Messages.Note(
                $"Unreadable, locked or without a base: {Sizes.Count(unusable, "image")}. 'xcimount info' says which.");
        }

        tree.Notes.ToList().ForEach(Messages.Note);
        return tree;
    }

    protected ImageOptions ReadOptions(ParseResult arguments)
    {
        string? KeyPath(string name) =>
            Value(arguments, name) is { } path ? SystemPaths.Resolve(path, ExitStatus.Key) : null;
        static string ImagePath(string path) => SystemPaths.Resolve(path, ExitStatus.NotAnImage);

        return new ImageOptions(ImagePath(Require(arguments, _image)))
        {
            KeysPath = KeyPath("keys"),
            TitleKeysPath = KeyPath("title-keys"),
            With = [.. Values(arguments, "with").Select(ImagePath)],
            View = Value(arguments, "view") is { } view ? ParseView(view) : null,
            GameVersion = Value(arguments, "game-version"),
            ForcesLibrary = IsSet(arguments, "library"),
            IndexFolder = SystemPaths.IndexFolder,
            Skipped = OperatingSystem.IsLinux() ? MountPoints.OurOwn() : [],
            OnScan = ScanDisplay.Listener(),
            Verify = !IsSet(arguments, "no-verify"),
            UsesLargePages = OperatingSystem.IsLinux(),
            CacheSize = Value(arguments, "cache-size") is { } size
                ? Sizes.Parse(size) ?? throw UsageError($"--cache-size {size} is not a size such as 64M or 1G")
                : ImageOptions.DefaultCacheSize,
        };
    }

    public override bool IsSet(ParseResult arguments, string name) =>
        base.IsSet(arguments, name) || OptionList.Of(arguments).Any(option => option.Name == name);

    /// <summary>The -o options that are none of this command's long options.</summary>
    protected IEnumerable<string> OtherOptions(ParseResult arguments) =>
        OptionList.Of(arguments).Where(listed => LongOption(listed) is null).Select(listed => listed.Text);

    public sealed override ExitStatus Run(ParseResult arguments)
    {
        foreach (ListedOption listed in OptionList.Of(arguments))
        {
            if (LongOption(listed) is { } option)
            {
                CheckValue($"-o {listed.Name}", option.Arity.MaximumNumberOfValues > 0, listed.Value);
            }
            else if (!TakesOtherOptions)
            {
                IEnumerable<string> names =
                    Options.Where(known => known.Name is ['-', '-', ..]).Select(known => known.Name[2..]);
                throw UsageError($"-o {listed.Text} is no option of {Name}", Suggestions.Nearest(listed.Name, names));
            }
        }

        if (!LeavesWorkToADaemon(arguments))
        {
            FasterBuild.HandOver();
        }

        return RunOnImage(arguments);
    }

    protected virtual bool TakesOtherOptions => false;

    /// <summary>Then the daemon is the faster build, and this process need not start over as that.</summary>
    protected virtual bool LeavesWorkToADaemon(ParseResult arguments) => false;

    protected abstract ExitStatus RunOnImage(ParseResult arguments);

    /// <summary>Of an option that is given several times, the last counts.</summary>
    protected static string? Value(ParseResult arguments, string name) => Values(arguments, name).LastOrDefault();

    protected static IEnumerable<string> Values(ParseResult arguments, string name) => OptionList.Of(arguments)
        .Where(option => option.Name == name)
        .Select(option => option.Value!)
        .Concat(arguments.GetValue<string[]>($"--{name}") ?? []);

    private Option? LongOption(ListedOption listed) =>
        Options.FirstOrDefault(option => option.Name == $"--{listed.Name}");

    private View ParseView(string text)
    {
        string[] names = [.. Enum.GetNames<View>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName)];
        return Array.IndexOf(names, text.ToLowerInvariant()) is >= 0 and int index
            ? (View)index
            : throw UsageError(
                $"--view {text} is none of {string.Join(", ", names)}", Suggestions.Nearest(text, names));
    }

    protected void AddValue(string name, string value, string help, params string[] aliases) =>
        Options.Add(new Option<string[]>(name, aliases)
        {
            HelpName = value,
            Description = help,
            Arity = ArgumentArity.OneOrMore,
        });
}

using System.CommandLine;
using Microsoft.Extensions.Logging;
using XciMount.Cli.Commands;
using XciMount.Cli.Output;

namespace XciMount.Cli.Parsing;

/// <summary>Finds the command, which is mount if none is named, checks its options, and runs it.</summary>
internal static class CommandLine
{
    private const int ImageAndMountPoint = 2;

    public static ExitStatus Run(string[] args)
    {
        Subcommand[] commands =
        [
            new MountCommand(), new UnmountCommand(), new InfoCommand(), new ListCommand(),
            new CatCommand(), new ExtractCommand(), new DiffCommand(), new VerifyCommand(),
        ];
        Array.ForEach(commands, AddCommonOptions);
        if (args.Length == 0)
        {
            Help.WriteOverview(StandardStreams.Error, commands);
            StandardStreams.Error.Flush();
            return ExitStatus.Usage;
        }

        try
        {
            bool asksForHelp = args[0] == "help" && !Path.Exists("help");
            return Run(asksForHelp ? [.. args[1..], "--help"] : args, commands);
        }
        finally
        {
            StandardStreams.Flush();
        }
    }

    private static ExitStatus Run(string[] args, Subcommand[] commands)
    {
        TokenScan scan = new(args, [.. commands.SelectMany(command => command.Options)]);
        Subcommand? named = scan.Operands is [int first, ..]
            ? FindCommand(args[first], scan.Operands.Count, commands)
            : null;
        Subcommand command = named ?? commands[0];
        CheckOptions(scan, command);

        string[] rest = [.. args.Where((_, index) => named is null || index != scan.Operands[0])];
        ParseResult arguments = new Command("xcimount") { command }.Parse(
            [command.Name, .. rest], new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (command.IsSet(arguments, "help"))
        {
            if (named is null)
            {
                Help.WriteOverview(StandardStreams.Output, commands);
            }
            else
            {
                Help.Write(StandardStreams.Output, command);
            }

            return ExitStatus.Success;
        }

        if (command.IsSet(arguments, "version"))
        {
            Help.WriteVersion(StandardStreams.Output);
            return ExitStatus.Success;
        }

        if (arguments.Errors is [var error, ..])
        {
            string cause = arguments.UnmatchedTokens is [string extra, ..]
                ? $"'{extra}' is one operand too many"
                : error.Message.TrimEnd('.');
            throw command.UsageError(cause);
        }

        Messages.Threshold = ThresholdOf(command, arguments);
        return command.Run(arguments);
    }

    private static LogLevel ThresholdOf(Subcommand command, ParseResult arguments)
    {
        if (command.IsSet(arguments, "quiet"))
        {
            return LogLevel.Error;
        }

        return command.IsSet(arguments, "verbose") ? LogLevel.Debug : LogLevel.Information;
    }

    // A word that is no command is the image to mount, unless there is no such file and it looks like a command.
    private static Subcommand? FindCommand(string word, int operands, Subcommand[] commands)
    {
        Subcommand? named = commands.FirstOrDefault(command => command.Name == word);
        if (named is not null || word.Length == 0 || word.AsSpan().ContainsAny(@"./\") || Path.Exists(word))
        {
            return named;
        }

        string? meant = word switch
        {
            "umount" => "unmount",
            "list" or "dir" => "ls",
            "dump" or "unpack" => "extract",
            "check" => "verify",
            "version" => "--version",
            _ => Suggestions.Nearest(word, commands.Select(command => command.Name)),
        };
        if (meant is null && operands == ImageAndMountPoint)
        {
            return null;
        }

        string advice = meant is null ? "See 'xcimount --help'." : $"Did you mean '{meant}'?";
        throw new CommandException(ExitStatus.Usage, $"'{word}' is neither a command nor a file. {advice}");
    }

    // The parser would take an unknown option or a switch's value for an operand, and an operand for an empty value.
    private static void CheckOptions(TokenScan scan, Subcommand command)
    {
        string[] known = [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name))];
        foreach ((string name, string typed, string? value) in scan.Options)
        {
            if (!known.Contains(name))
            {
                string? meant = Suggestions.Nearest(typed, known);
                throw command.UsageError($"{typed} is no option of {command.Name}", meant);
            }

            command.CheckValue(name, scan.TakesValue(name), value);
        }
    }

    private static void AddCommonOptions(Subcommand command)
    {
        command.AddSwitch("--verbose", "Say more", "-v");
        command.AddSwitch("--quiet", "Say nothing but errors", "-q");
        command.AddSwitch("--help", "Show this help", "-h");
        command.AddSwitch("--version", "Show the version", "-V");
    }
}

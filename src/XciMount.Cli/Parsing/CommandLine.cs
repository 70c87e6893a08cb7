using System.CommandLine;
using Microsoft.Extensions.Logging;
using XciMount.Cli.Commands;
using XciMount.Cli.Output;

namespace XciMount.Cli.Parsing;

/// <summary>Finds the command, which is mount if none is named, checks its options, and runs it.</summary>
internal static class CommandLine
{
    public static ExitStatus Run(string[] args)
    {
        Subcommand[] commands = [new MountCommand(), new UnmountCommand(), new InfoCommand(), new ListCommand(), new CatCommand(), new ExtractCommand(), new VerifyCommand()];
        Array.ForEach(commands, AddCommonOptions);
        if (args.Length == 0)
        {
            Help.WriteOverview(StandardStreams.Error, commands);
            StandardStreams.Error.Flush();
            return ExitStatus.Usage;
        }

        try
        {
            return Run(args is ["help", .. string[] topic] && !Path.Exists("help") ? [.. topic, "--help"] : args, commands);
        }
        finally
        {
            StandardStreams.Flush();
        }
    }

    private static ExitStatus Run(string[] args, Subcommand[] commands)
    {
        TokenScan scan = new(args, [.. commands.SelectMany(command => command.Options)]);
        Subcommand? named = scan.FirstOperand is { } first ? FindCommand(args[first], commands) : null;
        Subcommand command = named ?? commands[0];
        CheckOptions(scan, command);

        string[] rest = [.. args.Where((_, index) => named is null || index != scan.FirstOperand)];
        ParseResult arguments = new Command("xcimount") { command }.Parse(
            [command.Name, .. rest], new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (arguments.GetValue<bool>("--help"))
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

        if (arguments.GetValue<bool>("--version"))
        {
            Help.WriteVersion(StandardStreams.Output);
            return ExitStatus.Success;
        }

        if (arguments.Errors is [var error, ..])
        {
            throw command.UsageError(arguments.UnmatchedTokens is [string extra, ..] ? $"'{extra}' is one operand too many" : error.Message.TrimEnd('.'));
        }

        Messages.Threshold = arguments.GetValue<bool>("--quiet") ? LogLevel.Error : arguments.GetValue<bool>("--verbose") ? LogLevel.Debug : LogLevel.Information;
        return command.Run(arguments);
    }

    // A word that is no command is the image to mount, unless there is no such file and it looks like a command.
    private static Subcommand? FindCommand(string word, Subcommand[] commands) =>
        commands.FirstOrDefault(command => command.Name == word)
        ?? (!Path.Exists(word) && !word.Contains('.') && Suggestions.Nearest(word == "list" ? "ls" : word, commands.Select(command => command.Name)) is { } meant
            ? throw new CommandException(ExitStatus.Usage, $"'{word}' is neither a command nor a file. Did you mean '{meant}'?")
            : null);

    // The parser would take an unknown option for an operand.
    private static void CheckOptions(TokenScan scan, Subcommand command)
    {
        string[] known = [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name))];
        if (scan.Options.FirstOrDefault(option => !known.Contains(option.Name)) is (not null, string typed))
        {
            throw Suggestions.Nearest(typed, known) is { } meant
                ? new CommandException(ExitStatus.Usage, $"{typed} is no option of {command.Name}. Did you mean {meant}?")
                : command.UsageError($"{typed} is no option of {command.Name}");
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

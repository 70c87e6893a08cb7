using System.CommandLine;

namespace XciMount.Cli.Parsing;

/// <param name="usage">What follows the command's name in its usage line.</param>
/// <param name="examples">Whole command lines for its help.</param>
internal abstract class Subcommand(string name, string description, string usage, params string[] examples) : Command(name, description)
{
    public string Usage => usage;

    public IReadOnlyList<string> Examples => examples;

    public abstract ExitStatus Run(ParseResult arguments);

    /// <summary>Our own checks name a missing operand, so the parser is told that it is optional.</summary>
    protected Argument<string?> AddOperand(string operand)
    {
        Argument<string?> argument = new(operand) { Arity = ArgumentArity.ZeroOrOne };
        Arguments.Add(argument);
        return argument;
    }

    public Option<bool> AddSwitch(string option, string help, params string[] aliases)
    {
        // Without this arity, a following operand named "true" would be taken for the switch's value.
        Option<bool> added = new(option, aliases) { Description = help, Arity = ArgumentArity.Zero };
        Options.Add(added);
        return added;
    }

    protected string Require(ParseResult arguments, Argument<string?> operand) =>
        arguments.GetValue(operand) is { Length: > 0 } value ? value : throw UsageError($"{operand.Name} is missing");

    public CommandException UsageError(string cause) => new(ExitStatus.Usage, $"{cause}. See 'xcimount {Name} --help'.");
}

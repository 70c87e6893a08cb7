using System.CommandLine;

namespace XciMount.Cli.Parsing;

/// <param name="usage">What follows the command's name in its usage line.</param>
/// <param name="examples">Whole command lines for its help.</param>
internal abstract class Subcommand(string name, string description, string usage, params string[] examples)
    : Command(name, description)
{
    public string Usage => usage;

    public IReadOnlyList<string> Examples => examples;

    /// <summary>What its help says beyond the description.</summary>
    public virtual string Details => "";

    public abstract ExitStatus Run(ParseResult arguments);

    /// <summary>Whether the switch with this long name was given.</summary>
    public virtual bool IsSet(ParseResult arguments, string name) => arguments.GetValue<bool>($"--{name}");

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

    public void CheckValue(string option, bool takesValue, string? value)
    {
        if (takesValue && string.IsNullOrEmpty(value))
        {
            throw UsageError($"{option} needs a value");
        }

        if (!takesValue && value is not null)
        {
            throw UsageError($"{option} takes no value");
        }
    }

    public CommandException UsageError(string cause, string? meant = null)
    {
        string advice = meant is null ? $"See 'xcimount {Name} --help'." : $"Did you mean {meant}?";
        return new CommandException(ExitStatus.Usage, $"{cause}. {advice}");
    }
}

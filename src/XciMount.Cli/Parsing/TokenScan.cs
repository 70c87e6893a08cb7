using System.CommandLine;

namespace XciMount.Cli.Parsing;

/// <param name="Typed">The word that it was typed in, which may be a bundle such as -lR.</param>
/// <param name="Value">Null if none was given.</param>
internal sealed record TypedOption(string Name, string Typed, string? Value);

/// <summary>Tells options from operands before the command is known.</summary>
internal sealed class TokenScan
{
    private readonly Option[] _known;

    /// <param name="known">The options of all commands.</param>
    public TokenScan(string[] args, Option[] known)
    {
        _known = known;
        for (int index = 0; index < args.Length && args[index] != "--"; index++)
        {
            if (args[index] is not ['-', _, ..])
            {
                Operands.Add(index);
                continue;
            }

            Options.AddRange(Split(args[index]));
            if (Options[^1] is { Value: null } last && TakesValue(last.Name))
            {
                Options[^1] = last with { Value = args.ElementAtOrDefault(++index) };
            }
        }
    }

    /// <summary>The indexes of those that stand before any "--".</summary>
    public List<int> Operands { get; } = [];

    public List<TypedOption> Options { get; } = [];

    public bool TakesValue(string name) => _known
        .Where(option => option.Name == name || option.Aliases.Contains(name))
        .Any(option => option.Arity.MaximumNumberOfValues > 0);

    private IEnumerable<TypedOption> Split(string token)
    {
        string[] halves = token.Split('=', 2);
        (string typed, string? value) = (halves[0], halves.ElementAtOrDefault(1));

        // A long option with one dash is a mistake, not a bundle of short ones.
        if (typed is "-" or ['-', '-', ..] || _known.Any(option => option.Name == $"-{typed}"))
        {
            yield return new TypedOption(typed, typed, value);
            yield break;
        }

        for (int at = 1; at < typed.Length; at++)
        {
            string name = $"-{typed[at]}";
            bool isLast = at == typed.Length - 1;
            if (!isLast && TakesValue(name))
            {
                yield return new TypedOption(name, typed, token[(at + 1)..]);
                yield break;
            }

            yield return new TypedOption(name, typed, isLast ? value : null);
        }
    }
}

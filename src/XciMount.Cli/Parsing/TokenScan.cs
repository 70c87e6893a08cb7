using System.CommandLine;

namespace XciMount.Cli.Parsing;

/// <summary>Tells options from operands before the command is known.</summary>
internal sealed class TokenScan
{
    /// <param name="known">The options of all commands.</param>
    public TokenScan(string[] args, Option[] known)
    {
        bool TakesValue(string name) => known.Any(option => option.Arity.MaximumNumberOfValues > 0 && (option.Name == name || option.Aliases.Contains(name)));

        for (int index = 0; index < args.Length && args[index] != "--"; index++)
        {
            string token = args[index];
            string typed = token.Split('=')[0];
            if (token is not ['-', _, ..])
            {
                FirstOperand ??= index;
            }
            else if (token.StartsWith("--", StringComparison.Ordinal))
            {
                Options.Add((typed, typed));
                index += typed == token && TakesValue(token) ? 1 : 0;
            }
            else if (known.Any(option => option.Name == $"-{typed}"))
            {
                // A long option with one dash, not a bundle of short ones.
                Options.Add((typed, typed));
            }
            else
            {
                // In a bundle such as -fk, what follows an option that takes a value is that value.
                string[] bundle = [.. token.Skip(1).Select(letter => $"-{letter}")];
                int valued = Array.FindIndex(bundle, TakesValue);
                Options.AddRange(bundle.Take(valued < 0 ? bundle.Length : valued + 1).Select(name => (name, typed)));
                index += valued == bundle.Length - 1 ? 1 : 0;
            }
        }
    }

    /// <summary>Its index, if one stands before any "--".</summary>
    public int? FirstOperand { get; }

    /// <summary>Each option, with the word that it was typed in.</summary>
    public List<(string Name, string Typed)> Options { get; } = [];
}

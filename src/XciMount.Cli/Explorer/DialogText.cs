using System.Runtime.Versioning;
using XciMount.WinFsp;

namespace XciMount.Cli.Explorer;

/// <summary>Fits the commands' lines to a dialog, which cannot scroll, and whose reader has typed no command.</summary>
[SupportedOSPlatform("windows")]
internal static class DialogText
{
    public const string WinFspNotice = $"{WinFspMount.Notice}\n{WinFspMount.Repository}";

    private const int MostLines = 8;
    private const int MostCharacters = 1200;

    /// <summary>Of errors and warnings: a paragraph each, and the remedy as it is done with the mouse.</summary>
    public static string Of(IReadOnlyList<string> messages)
    {
        string text = string.Join("\n\n", Shorten(messages).Select(Capitalize));
        return text.Contains("--with", StringComparison.Ordinal)
            ? $"{text}\n\nIn Explorer: put the game and its update in one folder, and right-click that folder."
            : text;
    }

    public static string OfList(IReadOnlyList<string> lines) => string.Join('\n', Shorten(lines));

    /// <summary>Leaves a path or a file's name as it is.</summary>
    public static string Capitalize(string line) =>
        line.Split(' ')[0] is { Length: > 0 } word && word.TrimEnd(':').All(char.IsAsciiLetter)
            ? char.ToUpperInvariant(line[0]) + line[1..]
            : line;

    private static IEnumerable<string> Shorten(IReadOnlyList<string> lines)
    {
        int count = 0;
        for (int characters = 0; count < Math.Min(lines.Count, MostLines) && characters < MostCharacters; count++)
        {
            characters += lines[count].Length;
            yield return lines[count];
        }

        if (count < lines.Count)
        {
            yield return $"… and {lines.Count - count:N0} more. The command xcimount lists them all in a terminal.";
        }
    }
}

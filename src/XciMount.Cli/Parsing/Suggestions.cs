namespace XciMount.Cli.Parsing;

internal static class Suggestions
{
    /// <summary>The known word that was probably meant: a few edits away, or one that starts with what was typed.</summary>
    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        string word = typed.TrimStart('-').ToLowerInvariant();
        bool IsStartOf(string name) => word.Length >= 3 && name.StartsWith(word, StringComparison.Ordinal);

        return known
            .Select(name => (Name: name, Bare: name.TrimStart('-').ToLowerInvariant()))
            .Select(name => (name.Name, Distance: Math.Min(Distance(word, name.Bare), IsStartOf(name.Bare) ? 1 : int.MaxValue)))
            .Where(name => name.Distance <= word.Length switch { < 2 => 0, < 5 => 1, _ => 2 })
            .OrderBy(name => name.Distance)
            .Select(name => name.Name)
            .FirstOrDefault();
    }

    // Insertions, deletions, changes and swaps of neighbours.
    private static int Distance(string left, string right)
    {
        int[,] edits = new int[left.Length + 1, right.Length + 1];
        for (int i = 0; i <= left.Length; i++)
        {
            for (int j = 0; j <= right.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[left.Length, right.Length];
    }
}

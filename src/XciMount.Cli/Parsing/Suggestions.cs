namespace XciMount.Cli.Parsing;

internal static class Suggestions
{
    private const int ShortestStart = 3;

    /// <summary>
    /// The known word that was probably meant: a few edits away, or one that starts with what was typed.
    /// </summary>
    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        string word = Bare(typed);
        int mostEdits = word.Length switch { < 2 => 0, < 5 => 1, _ => 2 };
        return known
            .Select(name => (Name: name, Distance: Distance(word, Bare(name))))
            .Where(candidate => candidate.Distance <= mostEdits)
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    private static string Bare(string word) => word.TrimStart('-').ToLowerInvariant();

    // A word that stops short counts as one edit, however much is left out.
    private static int Distance(string word, string name)
    {
        int edits = CountEdits(word, name);
        bool isStart = word.Length >= ShortestStart && name.StartsWith(word, StringComparison.Ordinal);
        return isStart ? Math.Min(edits, 1) : edits;
    }

    // Insertions, deletions, changes and swaps of neighbours.
    private static int CountEdits(string left, string right)
    {
        int[,] edits = new int[left.Length + 1, right.Length + 1];
        for (int i = 0; i <= left.Length; i++)
        {
            for (int j = 0; j <= right.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int byInsertionOrDeletion = Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1;
                int byChange = edits[i - 1, j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(byInsertionOrDeletion, byChange);
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[left.Length, right.Length];
    }
}

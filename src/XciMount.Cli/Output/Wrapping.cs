namespace XciMount.Cli.Output;

internal static class Wrapping
{
    private const int Width = 79;

    /// <summary>The text in lines that fit 80 columns: the first behind the lead, and the others below it.</summary>
    public static IEnumerable<string> Lines(string lead, string text)
    {
        string line = lead;
        foreach (string word in text.Split(' '))
        {
            if (line.Length + word.Length > Width && line.Length > lead.Length)
            {
                yield return line.TrimEnd();
                line = new string(' ', lead.Length);
            }

            line += $"{word} ";
        }

        yield return line.TrimEnd();
    }
}

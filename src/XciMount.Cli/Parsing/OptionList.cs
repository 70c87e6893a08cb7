using System.CommandLine;
using System.Text;

namespace XciMount.Cli.Parsing;

/// <summary>One option of a -o list.</summary>
internal sealed record ListedOption(string Text)
{
    /// <summary>With dashes for underscores, as fstab lines are written either way.</summary>
    public string Name => Text.Split('=')[0].Replace('_', '-');

    public string? Value => Text.Split('=', 2).ElementAtOrDefault(1);
}

internal static class OptionList
{
    public static IEnumerable<ListedOption> Of(ParseResult arguments)
    {
        string[] lists = arguments.GetValue<string[]>("-o") ?? [];
        return lists.SelectMany(Parse);
    }

    public static IEnumerable<ListedOption> Parse(string list) =>
        Split(list).Where(text => text.Length > 0).Select(text => new ListedOption(text));

    // A comma in a value is written \, as for FUSE, or stands in double quotes as for mount(8).
    private static IEnumerable<string> Split(string list)
    {
        StringBuilder option = new();
        bool isQuoted = false;
        for (int index = 0; index < list.Length; index++)
        {
            switch (list[index])
            {
                case '\\' when index + 1 < list.Length && list[index + 1] == ',':
                    option.Append(list[++index]);
                    break;
                case '"':
                    isQuoted = !isQuoted;
                    break;
                case ',' when !isQuoted:
                    yield return option.ToString();
                    option.Clear();
                    break;
                case char other:
                    option.Append(other);
                    break;
            }
        }

        yield return option.ToString();
    }
}

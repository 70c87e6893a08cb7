using System.CommandLine;
using XciMount.Cli.Daemon;
using XciMount.Cli.Output;

namespace XciMount.Cli.Parsing;

/// <summary>Help that fits 80 columns, with examples.</summary>
internal static class Help
{
    private const int Column = 24;

    public static void WriteOverview(TextWriter writer, IReadOnlyList<Subcommand> commands)
    {
        writer.WriteLine("Shows a dump of your own Switch gamecard as read-only folders.");
        writer.WriteLine();
        writer.WriteLine("Usage:");
        writer.WriteLine($"  xcimount [OPTIONS] {commands[0].Usage}");
        writer.WriteLine("  xcimount COMMAND [OPTIONS] ...");
        WriteSection(writer, "Commands:", commands.Select(command => (command.Name, command.Description!)));
        WriteOptions(writer, commands[0]);
        WriteExamples(writer, commands.Select(command => command.Examples[0]));
        writer.WriteLine();
        writer.WriteLine("Exit status: 0 success, 1 other failure, 2 usage, 3 not a readable image,");
        writer.WriteLine("4 a key is missing or wrong, 5 data is damaged or absent, 6 the mount failed,");
        writer.WriteLine("7 a sound image is in no DAT.");
        writer.WriteLine("'xcimount COMMAND --help' has each command's own options and more examples.");
    }

    public static void Write(TextWriter writer, Subcommand command)
    {
        writer.WriteLine($"{command.Description}.");
        writer.WriteLine();
        writer.WriteLine("Usage:");
        writer.WriteLine($"  xcimount {command.Name} [OPTIONS] {command.Usage}");
        if (command.Details.Length > 0)
        {
            writer.WriteLine();
            WriteWrapped(writer, lead: "", command.Details);
        }

        WriteOptions(writer, command);
        WriteExamples(writer, command.Examples);
    }

    public static void WriteVersion(TextWriter writer)
    {
        writer.WriteLine($"xcimount {typeof(Help).Assembly.GetName().Version!.ToString(3)}");
        foreach (string line in MountDriver.Current.Describe())
        {
            writer.WriteLine(line);
        }
    }

    private static void WriteOptions(TextWriter writer, Command command) =>
        WriteSection(writer, "Options:", command.Options.Select(option => (TermOf(option), option.Description!)));

    private static string TermOf(Option option) =>
        $"{string.Join(", ", option.Aliases.Append(option.Name))} {option.HelpName}".TrimEnd();

    private static void WriteExamples(TextWriter writer, IEnumerable<string> examples)
    {
        writer.WriteLine();
        writer.WriteLine("Examples:");
        foreach (string example in examples)
        {
            writer.WriteLine($"  {example}");
        }
    }

    private static void WriteSection(TextWriter writer, string heading, IEnumerable<(string Term, string Text)> rows)
    {
        writer.WriteLine();
        writer.WriteLine(heading);
        foreach ((string term, string text) in rows)
        {
            WriteWrapped(writer, $"  {term} ".PadRight(Column), text);
        }
    }

    private static void WriteWrapped(TextWriter writer, string lead, string text)
    {
        foreach (string line in Wrapping.Lines(lead, text))
        {
            writer.WriteLine(line);
        }
    }
}

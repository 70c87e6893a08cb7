using System.Text;
using Spectre.Console;

namespace XciMount.Cli.Output;

/// <summary>stdout and stderr as buffered UTF-8, whatever the locale says.</summary>
internal static class StandardStreams
{
    private static readonly Lazy<TextWriter> s_output = new(() => Open(Console.IsOutputRedirected, Console.OpenStandardOutput, () => Console.Out));
    private static readonly Lazy<TextWriter> s_error = new(() => Open(Console.IsErrorRedirected, Console.OpenStandardError, () => Console.Error));

    public static TextWriter Output => s_output.Value;

    public static TextWriter Error => s_error.Value;

    public static void Flush()
    {
        if (s_output.IsValueCreated)
        {
            Output.Flush();
        }
    }

    /// <summary>The writer holds a copy of the descriptor, which would keep the caller's pipe open for as long as a daemon runs.</summary>
    public static void CloseError()
    {
        if (s_error.IsValueCreated)
        {
            Error.Dispose();
        }
    }

    /// <summary>Makes a closed pipe end the process silently, as it ends cat. The runtime would ignore it and write on.</summary>
    public static void EndOnClosedPipe()
    {
        if (!OperatingSystem.IsWindows())
        {
            Posix.SetSignalHandler(Posix.BrokenPipeSignal, 0);
        }
    }

    public static void WriteJson(ReadOnlySpan<byte> json) => Output.Write(Encoding.UTF8.GetString(json));

    /// <summary>Whether a stream is a terminal that understands escape sequences.</summary>
    public static bool IsCapableTerminal(bool isRedirected) => !isRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>For tables and bars. Elsewhere than on a terminal it writes plain text and wraps no line.</summary>
    public static IAnsiConsole Rich(TextWriter writer, bool isRedirected)
    {
        bool isTerminal = IsCapableTerminal(isRedirected);
        bool hasColor = isTerminal && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        return AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new WriterOutput(writer, isTerminal),
            Ansi = !isTerminal ? AnsiSupport.No : OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
            ColorSystem = hasColor ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Interactive = isTerminal ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
    }

    private static TextWriter Open(bool isRedirected, Func<Stream> openStream, Func<TextWriter> consoleWriter)
    {
        if (OperatingSystem.IsWindows() && !isRedirected)
        {
            // UTF-16 goes to the console as it is, and leaves its code page alone.
            Console.OutputEncoding = Encoding.Unicode;
            return consoleWriter();
        }

        return new StreamWriter(openStream(), new UTF8Encoding(false), 0x4000) { AutoFlush = !isRedirected };
    }

    private sealed class WriterOutput(TextWriter writer, bool isTerminal) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => isTerminal;

        public int Width => !isTerminal ? 10_000 : WindowSize(() => Console.WindowWidth, 80);

        public int Height => !isTerminal ? 10_000 : WindowSize(() => Console.WindowHeight, 24);

        public void SetEncoding(Encoding encoding)
        {
            // The writer was made with its encoding.
        }

        private static int WindowSize(Func<int> ask, int usual)
        {
            try
            {
                return ask() is > 0 and int size ? size : usual;
            }
            catch (IOException)
            {
                return usual;
            }
        }
    }
}

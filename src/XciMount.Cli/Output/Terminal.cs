using System.Runtime.InteropServices;
using System.Text;
using Spectre.Console;

namespace XciMount.Cli.Output;

/// <summary>What a terminal can show, and how large it is.</summary>
internal static partial class Terminal
{
    public const int OutputDescriptor = 1;
    public const int ErrorDescriptor = 2;

    private const int GetWindowSize = 0x5413;
    private const int Unbounded = 10_000;

    /// <summary>Whether a stream is a terminal that understands escape sequences.</summary>
    public static bool IsCapable(bool isRedirected) => !isRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>For tables and bars. Elsewhere than on a terminal it writes plain text and wraps no line.</summary>
    public static IAnsiConsole Screen(TextWriter writer, bool isRedirected, int descriptor)
    {
        bool isCapable = IsCapable(isRedirected);
        bool hasColor = isCapable && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        return AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new WriterOutput(writer, isCapable, descriptor),
            Ansi = !isCapable ? AnsiSupport.No : OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
            ColorSystem = hasColor ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Interactive = isCapable ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
    }

    // Zero where it is unknown. On Linux, asking Console would switch the terminal's keypad mode.
    private static (int Width, int Height) SizeOf(int descriptor)
    {
        if (!OperatingSystem.IsWindows())
        {
            Span<ushort> size = stackalloc ushort[4];
            return Control(descriptor, GetWindowSize, size) == 0 ? (size[1], size[0]) : default;
        }

        try
        {
            return (Console.WindowWidth, Console.WindowHeight);
        }
        catch (IOException)
        {
            return default;
        }
    }

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, Span<ushort> rowsAndColumns);

    private sealed class WriterOutput(TextWriter writer, bool isTerminal, int descriptor) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => isTerminal;

        public int Width => !isTerminal ? Unbounded : SizeOf(descriptor).Width is > 0 and int width ? width : 80;

        public int Height => !isTerminal ? Unbounded : SizeOf(descriptor).Height is > 0 and int height ? height : 24;

        public void SetEncoding(Encoding encoding)
        {
            // The writer was made with its encoding.
        }
    }
}

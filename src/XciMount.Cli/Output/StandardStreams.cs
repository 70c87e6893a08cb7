using System.Text;
using Microsoft.Win32.SafeHandles;

namespace XciMount.Cli.Output;

/// <summary>stdout and stderr as buffered UTF-8, whatever the locale says.</summary>
internal static class StandardStreams
{
    private static Lazy<TextWriter> s_output = new(() =>
        Open(Console.IsOutputRedirected, Terminal.OutputDescriptor, Console.OpenStandardOutput, () => Console.Out));

    private static readonly Lazy<TextWriter> s_error = new(() =>
        Open(Console.IsErrorRedirected, Terminal.ErrorDescriptor, Console.OpenStandardError, () => Console.Error));

    public static TextWriter Output => s_output.Value;

    public static TextWriter Error => s_error.Value;

    /// <summary>Sends stdout elsewhere, where there is no console.</summary>
    public static void Capture(TextWriter output) => s_output = new Lazy<TextWriter>(output);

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

    public static void WriteJson(ReadOnlySpan<byte> json)
    {
        string text = Encoding.UTF8.GetString(json);
        Output.Write(OperatingSystem.IsWindows() && Console.IsOutputRedirected ? EscapeToAscii(text) : text);
    }

    // PowerShell decodes a pipe by the console's code page, and only ASCII is alike in all of them. JSON has other
    // characters only inside strings, where an escape means the same.
    private static string EscapeToAscii(string json)
    {
        StringBuilder escaped = new(json.Length);
        foreach (char unit in json)
        {
            _ = char.IsAscii(unit) ? escaped.Append(unit) : escaped.Append($"\\u{(int)unit:X4}");
        }

        return escaped.ToString();
    }

    private static TextWriter Open(bool isRedirected, int descriptor, Func<Stream> openStream, Func<TextWriter> consoleWriter)
    {
        if (OperatingSystem.IsWindows() && !isRedirected)
        {
            // UTF-16 goes to the console as it is, and leaves its code page alone.
            Console.OutputEncoding = Encoding.Unicode;
            return consoleWriter();
        }

        // The runtime's own stream would switch a terminal's keypad to application mode, and leave it so.
        Stream stream = isRedirected ? openStream() : new FileStream(new SafeFileHandle(descriptor, false), FileAccess.Write, 0);
        return new StreamWriter(stream, new UTF8Encoding(false), 0x4000) { AutoFlush = !isRedirected };
    }
}

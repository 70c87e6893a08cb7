using System.CommandLine;
using System.Text;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class CatCommand : ImageCommand
{
    private const int ChunkSize = 512 << 10;
    private const string SavingExample = "xcimount cat --view sections game.xci header.bin > header.bin";
    private const string PowerShellCaveat = " PowerShell before 7.4 alters what it redirects: use cmd, or extract.";

    private readonly Argument<string?> _path;

    public CatCommand() : base(
        "cat",
        "Write a file of an image to standard output",
        "IMAGE PATH",
        "xcimount cat game.xci card.json",
        OperatingSystem.IsWindows() ? $"cmd /c \"{SavingExample}\"" : SavingExample) => _path = AddOperand("PATH");

    public override string Details =>
        "A pipe or a file gets the exact bytes. On a terminal, control characters are shown as \\xNN."
        + (OperatingSystem.IsWindows() ? PowerShellCaveat : "");

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        ImageOptions options = ReadOptions(arguments);
        string path = Require(arguments, _path);
        using ImageTree tree = OpenTree(options);
        Node file = TypedPath.Resolve(tree, path, followLastLink: true);
        if (file.Kind != NodeKind.File)
        {
            throw new CommandException(ExitStatus.Failure, $"{path} is a folder. List it with 'xcimount ls'.");
        }

        try
        {
            Action<IEnumerable<ReadOnlyMemory<byte>>> write = Console.IsOutputRedirected ? WriteBytes : WriteToTerminal;
            write(Chunks(tree, file));
            return ExitStatus.Success;
        }
        catch (ImageException fault)
        {
            throw TypedPath.Unreadable(path, fault);
        }
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Chunks(ImageTree tree, Node file)
    {
        byte[] buffer = new byte[ChunkSize];
        for (long offset = 0; offset < file.Size; offset += ChunkSize)
        {
            yield return buffer.AsMemory(0, tree.Read(file.Id, offset, buffer));
        }
    }

    private static void WriteBytes(IEnumerable<ReadOnlyMemory<byte>> chunks)
    {
        using Stream output = Console.OpenStandardOutput();
        foreach (ReadOnlyMemory<byte> chunk in chunks)
        {
            output.Write(chunk.Span);
        }
    }

    // Lines and tabs stay. Any other control character could command the terminal.
    private static void WriteToTerminal(IEnumerable<ReadOnlyMemory<byte>> chunks)
    {
        Decoder decoder = Encoding.UTF8.GetDecoder();
        char[] text = new char[Encoding.UTF8.GetMaxCharCount(ChunkSize)];
        foreach (ReadOnlyMemory<byte> chunk in chunks.Append(ReadOnlyMemory<byte>.Empty))
        {
            IEnumerable<string> lines = new string(text, 0, decoder.GetChars(chunk.Span, text, flush: chunk.IsEmpty))
                .Replace("\r\n", "\n")
                .Split('\n')
                .Select(line => string.Join('\t', line.Split('\t').Select(Printable.Escape)));
            StandardStreams.Output.Write(string.Join('\n', lines));
        }
    }
}

using System.Buffers;
using System.CommandLine;
using System.Text.Json;
using XciMount.Cli.Output;
using XciMount.Cli.Parsing;
using XciMount.Faults;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tree;

namespace XciMount.Cli.Commands;

internal sealed class ListCommand : ImageCommand
{
    private readonly Argument<string?> _path;
    private readonly Option<bool> _long;
    private readonly Option<bool> _recursive;

    public ListCommand() : base(
        "ls",
        "List a folder of an image",
        "IMAGE [PATH]",
        "xcimount ls -l game.xci secure",
        "xcimount ls -R --json --view titles game.xci")
    {
        _path = AddOperand("PATH");
        _long = AddSwitch("-l", "Show kind, size and time");
        _recursive = AddSwitch("-R", "List the folders below too");
        AddSwitch("--json", "Print JSON");
    }

    protected override ExitStatus RunOnImage(ParseResult arguments)
    {
        StandardStreams.EndOnClosedPipe();
        using ImageTree tree = OpenTree(ReadOptions(arguments));
        string path = arguments.GetValue(_path) ?? "";
        bool isLong = arguments.GetValue(_long);
        bool isRecursive = arguments.GetValue(_recursive);
        Node start = TypedPath.Resolve(tree, path, followLastLink: !isLong);

        List<FaultKind> faults = [];
        IEnumerable<Folder> folders = start.Kind == NodeKind.Folder
            ? Walk(tree, path.TrimEnd('/'), start, isRecursive, faults)
            : [new Folder("", [new Entry(path, start)])];
        if (IsSet(arguments, "json"))
        {
            WriteJson(tree, folders);
        }
        else
        {
            WriteText(tree, folders, isLong, withHeadings: isRecursive && start.Kind == NodeKind.Folder);
        }

        return Failures.WorstOf(faults);
    }

    private static IEnumerable<Folder> Walk(
        ImageTree tree, string path, Node start, bool isRecursive, List<FaultKind> faults)
    {
        Stack<(string Path, Node Node)> waiting = new([(path, start)]);
        while (waiting.TryPop(out (string Path, Node Node) folder))
        {
            Entry[] entries;
            try
            {
                entries = [.. tree.List(folder.Node.Id).OrderBy(entry => entry.Name, StringComparer.Ordinal)];
            }
            catch (ImageException fault)
            {
                faults.Add(fault.Kind);
                StandardStreams.Flush();
                Messages.Error($"{Shown(folder.Path)}: {fault.Message}");
                continue;
            }

            yield return new Folder(folder.Path, entries);
            IEnumerable<Entry> below = isRecursive ? entries.Where(entry => entry.Node.Kind == NodeKind.Folder) : [];
            foreach (Entry entry in below.Reverse())
            {
                waiting.Push((TreePath.Join(folder.Path, entry.Name), entry.Node));
            }
        }
    }

    private static string Shown(string path) => path.Length == 0 ? "." : path;

    // Escaped also in a pipe, which usually ends at a terminal. --json has the exact names.
    private static void WriteText(ImageTree tree, IEnumerable<Folder> folders, bool isLong, bool withHeadings)
    {
        TextWriter output = StandardStreams.Output;
        foreach ((int index, Folder folder) in folders.Index())
        {
            if (withHeadings)
            {
                string gap = index > 0 ? output.NewLine : "";
                output.WriteLine($"{gap}{Printable.Escape(Shown(folder.Path))}:");
            }

            long largest = folder.Entries.Select(entry => entry.Node.Size).DefaultIfEmpty().Max();
            int sizeWidth = largest.ToString().Length;
            foreach ((string name, Node node) in folder.Entries)
            {
                output.WriteLine(Printable.Escape(isLong ? LongLine(tree, name, node, sizeWidth) : name));
            }
        }
    }

    private static string LongLine(ImageTree tree, string name, Node node, int sizeWidth)
    {
        string mode = node.Kind switch
        {
            NodeKind.File => "-rw-r--r--",
            NodeKind.Folder => "drwxr-xr-x",
            _ => "lrwxrwxrwx",
        };
        string target = tree.ReadLink(node.Id) is { } link ? $" -> {link}" : "";
        DateTime time = DateTime.UnixEpoch.AddSeconds(node.Time);
        return $"{mode} {node.Size.ToString().PadLeft(sizeWidth)} {time:yyyy-MM-dd HH:mm} {name}{target}";
    }

    // Written as it is found: the list can have millions of entries.
    private static void WriteJson(ImageTree tree, IEnumerable<Folder> folders)
    {
        ArrayBufferWriter<byte> text = new();
        using Utf8JsonWriter json = new(text, Json.WriterOptions);
        void Flush()
        {
            json.Flush();
            StandardStreams.WriteJson(text.WrittenSpan);
            text.ResetWrittenCount();
        }

        json.WriteStartArray();
        foreach (Folder folder in folders)
        {
            foreach ((string name, Node node) in folder.Entries)
            {
                json.WriteStartObject();
                json.WriteString("path", TreePath.Join(folder.Path, name));
                json.WriteString("name", TreePath.Name(name));
                json.WriteString("kind", Json.NameOf(node.Kind));
                json.WriteNumber("size", node.Size);
                json.WriteNumber("time", node.Time);
                json.WriteString("target", tree.ReadLink(node.Id));
                json.WriteEndObject();
                Flush();
            }
        }

        json.WriteEndArray();
        Flush();
        StandardStreams.Output.Write('\n');
    }

    private sealed record Folder(string Path, Entry[] Entries);
}

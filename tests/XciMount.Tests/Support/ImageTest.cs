using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Tree;

namespace XciMount.Tests.Support;

/// <summary>Gives each test a folder of its own with a made-up key file, and closes the trees that the test opens.</summary>
public abstract class ImageTest : IDisposable
{
    private static readonly string s_keys = TestKeys.Default.KeyFile();

    private readonly List<ImageTree> _trees = [];
    private int _images;

    protected ImageTest() => KeysPath = Save("prod.keys", s_keys);

    protected string Folder { get; } = Directory.CreateTempSubdirectory("xcimount-test-").FullName;

    protected string KeysPath { get; }

    public void Dispose()
    {
        _trees.ForEach(tree => tree.Dispose());
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>A path in the test's folder, whose own folder exists.</summary>
    protected string PathFor(string name)
    {
        string path = Path.Join(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    protected string Save(string name, string text)
    {
        File.WriteAllText(PathFor(name), text);
        return PathFor(name);
    }

    protected string Save(string name, Blob content)
    {
        content.Save(PathFor(name));
        return PathFor(name);
    }

    protected string Save(string name, BuiltImage image) => Save(name, image.Data);

    protected void UseKeysWithout(params string[] prefixes) =>
        Save(
            "prod.keys", TestKeys.Default.KeyFile(omit: name => prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal))));

    protected ImageOptions Options(string path) => new(path) { KeysPath = KeysPath, NameStyle = XciMount.Names.NameStyle.Posix };

    /// <summary>The file gets no extension: the container must be told by its content.</summary>
    protected ImageOptions Options(Blob content) => Options(Save($"image-{(char)('a' + _images++)}", content));

    protected ImageOptions Options(BuiltImage image) => Options(image.Data);

    protected ImageTree Open(ImageOptions options)
    {
        _trees.Add(ImageTree.Open(options));
        return _trees[^1];
    }

    protected ImageTree Open(Blob content, View view = View.Card) => Open(Options(content) with { View = view });

    protected ImageTree Open(BuiltImage image, View view = View.Card) => Open(image.Data, view);
}

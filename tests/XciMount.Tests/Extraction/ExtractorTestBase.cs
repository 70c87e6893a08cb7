using XciMount.CardWriter;
using XciMount.Extraction;
using XciMount.Faults;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Tree;

namespace XciMount.Tests.Extraction;

/// <summary>Extracts a bare NCA by default, whose files stand under romfs/.</summary>
public abstract class ExtractorTestBase : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("xcimount-test-").FullName;

    protected ExtractorTestBase()
    {
        File.WriteAllText(At("prod.keys"), TestKeys.Default.KeyFile());
        Options = new ImageOptions(At("image")) { KeysPath = At("prod.keys") };
        Use(Files);
    }

    protected static FileSet Files { get; } = new FileSet
    {
        { "a.txt", "alpha" },
        { "b.bin", MadeUp.Bytes(100_000, 1) },
        { "empty", "" },
        { "dir/c.txt", "gamma" },
        { "dir/sub/d.txt", "delta" },
        { "[x]/e.bin", "epsilon" },
    }.AddFolder("hollow");

    protected ImageOptions Options { get; set; }

    protected string[]? OnlyFiles { get; set; }

    protected WorkProgress Progress { get; private set; } = new();

    public void Dispose()
    {
        Directory.Delete(_folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string[] PathsOf(IEnumerable<Problem> problems) => [.. problems.SelectMany(problem => problem.Paths).Order()];

    protected string At(string path) => Path.Join(_folder, path);

    protected BuiltNca Use(FileSet files)
    {
        BuiltNca nca = new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(files)] }.Build();
        nca.ToImage().Save(Options.Path);
        return nca;
    }

    protected void Damage(BuiltNca nca, string path, long position)
    {
        byte[] bytes = nca.Data.ToArray();
        bytes[nca.ToImage().OffsetOf(nca.RomFs, path, position)] ^= 1;
        File.WriteAllBytes(Options.Path, bytes);
    }

    protected ExtractResult Extract(string[]? patterns = null, bool force = false, CancellationToken cancellation = default)
    {
        using ImageTree tree = ImageTree.Open(Options);
        ExtractRequest request = new(At("out")) { Patterns = patterns ?? ["romfs"], Force = force, OnlyFiles = OnlyFiles };
        return Extractor.Extract(tree, request, Progress = new(), cancellation);
    }

    /// <summary>Every file below a folder, hidden ones too.</summary>
    protected string[] FilesIn(string folder = "out/romfs") =>
    [
        .. Directory.GetFiles(At(folder), "*", new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 })
            .Select(path => Path.GetRelativePath(At(folder), path))
            .Order(StringComparer.Ordinal),
    ];

    protected void AssertHolds(IEnumerable<KeyValuePair<string, byte[]>> files, string folder = "out/romfs")
    {
        Assert.Equal(files.Select(file => file.Key).Order(StringComparer.Ordinal), FilesIn(folder));
        Assert.All(files, file => Assert.True(file.Value.AsSpan().SequenceEqual(File.ReadAllBytes(At($"{folder}/{file.Key}"))), file.Key));
    }
}

using XciMount.CardWriter;
using XciMount.Mounting;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Mounting;

public sealed class FolderPushTests : ImageTest
{
    private const int FilesInAFolder = 60;
    private const int LargeFile = 40;

    private static readonly FileSet s_files = MakeFiles();
    private static readonly BuiltNca s_nca = Samples.DataNca(SectionSpec.RomFs(s_files)).Build();

    private readonly Kernel _kernel = new();
    private readonly ImageTree _tree;
    private readonly FolderPush _push;

    public FolderPushTests()
    {
        _tree = Open(s_nca.ToImage());
        _push = new FolderPush(_tree, _kernel);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WalkInEitherOrder_GetsTheNextFilesInThatOrder(bool byName)
    {
        Entry[] files = byName ? [.. FilesOf("a").OrderBy(file => file.Name, StringComparer.Ordinal)] : FilesOf("a");
        Assert.InRange(Read(files), 4, 12);
        Assert.Equal(files.Select(file => file.Node.Id).Where(_kernel.Cached.ContainsKey), _kernel.Pushed);
        Assert.All(files.Where(file => _kernel.Cached.ContainsKey(file.Node.Id)), file =>
            Assert.Equal(s_files[$"a/{file.Name}"], _kernel.Cached[file.Node.Id]));
    }

    [Fact]
    public void TwoNeighboursOrScatteredFiles_PushNothing()
    {
        Entry[] files = FilesOf("a");
        Read([files[0], files[1], .. files.Where((_, index) => index % 5 == 4)]);
        Assert.Empty(_kernel.Pushed);
    }

    [Fact]
    public void WalkThatStops_HasHadLittleReadInVain()
    {
        Read(FilesOf("a")[..3]);
        Assert.Equal(8, _kernel.Pushed.Count);
    }

    [Fact]
    public void LargeFile_IsNeitherPushedNorPassed()
    {
        Entry[] files = FilesOf("a");
        Read(files[..(LargeFile + 1)]);
        Assert.Equal(files[LargeFile - 1].Node.Id, _kernel.Pushed[^1]);
    }

    [Fact]
    public void ReaderThatFinishedAFolder_IsTrustedInTheNext_UntilItLeavesOneEarly()
    {
        Read([.. FilesOf("a"), FilesOf("b")[0]]);
        Assert.Contains(FilesOf("b")[LargeFile - 1].Node.Id, _kernel.Pushed);

        _kernel.Pushed.Clear();
        Read([FilesOf("c")[0]]);
        Assert.Empty(_kernel.Pushed);
    }

    [Fact]
    public void ReaderThatPassesTheCacheBy_GetsEachFilePushedOnceAtMost()
    {
        _kernel.KeepsFiles = false;
        Read(FilesOf("a"));
        Assert.NotEmpty(_kernel.Pushed);
        Assert.Distinct(_kernel.Pushed);
    }

    private Entry[] FilesOf(string folder) => [.. _tree.List(_tree.At($"romfs/{folder}").Id)];

    // Returns the number of requests.
    private int Read(Entry[] files) => files.Where(file => !_kernel.Cached.ContainsKey(file.Node.Id)).Count(file =>
    {
        RecordingReply reply = new();
        bool isAnswered = _push.TryRead(file.Node.Id, reader: 1, new byte[128 << 10], reply);
        Assert.Equal(isAnswered ? [_tree.Bytes(file.Node)] : [], reply.Sent);
        return true;
    });

    private static FileSet MakeFiles()
    {
        FileSet files = [];
        foreach (string folder in (string[])["a", "b", "c"])
        {
            for (int number = 0; number < FilesInAFolder; number++)
            {
                int size = number == LargeFile ? 200_000 : 1 + number * 300;
                files.Add($"{folder}/{number * 7 % FilesInAFolder:D2}", MadeUp.Bytes(size, number + folder[0]));
            }
        }

        return files;
    }

    private sealed class Kernel : IPageCache
    {
        public Dictionary<ulong, byte[]> Cached { get; } = [];

        public List<ulong> Pushed { get; } = [];

        public bool KeepsFiles { get; set; } = true;

        public PushResult Push(ulong file, ReadOnlySpan<byte> content)
        {
            Pushed.Add(file);
            if (KeepsFiles)
            {
                Cached[file] = content.ToArray();
            }

            return PushResult.Stored;
        }
    }
}

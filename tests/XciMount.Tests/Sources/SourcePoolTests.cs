using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Sources;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Sources;

public sealed class SourcePoolTests : IDisposable
{
    private const int Handles = 3;
    private const int Size = 100_000;
    private const int Header = 0x200;

    private readonly string _folder = Directory.CreateTempSubdirectory("xcimount-test-").FullName;
    private readonly SourcePool _pool = new(Handles);

    public void Dispose()
    {
        _pool.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    [Fact]
    public async Task ManyImagesUnderManyThreads_ShareFewHandles()
    {
        ImageFile[] files = [.. Enumerable.Range(0, 20).Select(Open)];
        await Meters.OnThreads(files.Length, number => RandomReads.AssertMatch(Content(number), files[number], number));
        Assert.Equal(Handles, OpenHandles());

        _pool.Dispose();
        Assert.Equal(0, OpenHandles());
        Assert.Throws<ObjectDisposedException>(() => files[0].ReadBytes(0, 1));
        Assert.Equal(0, OpenHandles());
    }

    [Fact]
    public void SetOfMorePartsThanHandles_MatchesThePlainBytes()
    {
        byte[] plain = Content(0);
        string[] parts = [.. plain.Chunk(1000).Select((bytes, number) => Save(number, bytes))];
        RandomReads.AssertMatch(plain, ImageFile.Open(new SplitSet(parts, null), "set", _pool));
        Assert.Equal(Handles, OpenHandles());
    }

    [Fact]
    public void LaterPartOfAnotherDump_IsNotServed()
    {
        ImageFile file = ImageFile.Open(new SplitSet([Save(0, Content(0)), Save(1, Content(1))], null), "set", _pool);
        Save(1, Content(2));
        AssertPassing("no longer the image", () => file.ReadBytes(Size + Size / 2, 1));
    }

    [Fact]
    public void ClosedImageThatIsDeleted_FailsUntilACopyIsBack()
    {
        ImageFile file = OpenAndPushOut();
        File.Delete(PathOf(0));
        AssertPassing("it does not exist", () => file.ReadBytes(Size / 2, 1));

        Save(0, Content(0));
        RandomReads.AssertMatch(Content(0), file);
    }

    [Fact]
    public void ClosedImageThatIsReplacedByAnother_IsNotServed()
    {
        ImageFile file = OpenAndPushOut();
        File.Move(Save(99, Content(99)), PathOf(0), overwrite: true);
        AssertPassing("no longer the image", () => file.ReadBytes(Size / 2, 1));
    }

    [Fact]
    public void OverwriteThatKeepsSizeAndTime_IsNoticed()
    {
        ImageFile file = Open(0);
        DateTime time = File.GetLastWriteTimeUtc(PathOf(0));

        // Some file systems keep times to a few milliseconds.
        Thread.Sleep(20);
        File.SetLastWriteTimeUtc(Save(0, Content(1)), time);
        AssertPassing("no longer the image", () => file.ReadBytes(Size / 2, 1));
    }

    [Fact]
    public void ImageThatGrows_IsReadUpToItsFirstEnd()
    {
        ImageFile file = Open(0);
        Assert.False(Assert.Throws<DamagedDataException>(() => file.ReadBytes(Size, 1)).IsPassing);

        File.AppendAllBytes(PathOf(0), [1]);
        RandomReads.AssertMatch(Content(0), file);
        AssertPassing("mount again", () => file.ReadBytes(Size, 1));
    }

    [Fact]
    public void SetThatGainsAPart_SaysMountAgain()
    {
        ImageFile file = ImageFile.Open(new SplitSet([Save(0, Content(0))], Path.GetFileName(PathOf(1))), "set", _pool);
        Save(1, Content(1));
        AssertPassing("mount again", () => file.ReadBytes(Size, 1));
    }

    [Fact]
    public void IdleImage_TakesLittleMemory()
    {
        const int Count = 100;
        SplitSet set = new([Save(0, Content(0))], null);
        ImageFile.Open(set, "image", _pool);

        // Garbage counts too, so this is far more than what is kept.
        long allocated = Meters.BytesAllocated(() =>
            _ = Enumerable.Range(0, Count).Select(_ => ImageFile.Open(set, "image", _pool)).ToList());
        Assert.InRange(allocated / Count, 1, 2048);
    }

    private static byte[] Content(int number) => MadeUp.Bytes(Size, number);

    private static void AssertPassing(string words, Action read)
    {
        DamagedDataException fault = Assert.Throws<DamagedDataException>(read);
        Assert.Contains(words, fault.Message);
        Assert.True(fault.IsPassing);
    }

    private string PathOf(int number) => Path.Join(_folder, $"image{number}");

    private string Save(int number, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(number), bytes);
        return PathOf(number);
    }

    private ImageFile Open(int number)
    {
        ImageFile file = ImageFile.Open(new SplitSet([Save(number, Content(number))], null), $"image{number}", _pool);
        file.ReadBytes(0, Header);
        return file;
    }

    private ImageFile OpenAndPushOut() => Enumerable.Range(0, Handles + 1).Select(Open).ToList()[0];

    private int OpenHandles() => Directory.GetFileSystemEntries("/proc/self/fd")
        .Count(link => new FileInfo(link).LinkTarget?.StartsWith(_folder, StringComparison.Ordinal) == true);
}

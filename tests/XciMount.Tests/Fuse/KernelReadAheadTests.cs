using XciMount.Fuse;

namespace XciMount.Tests.Fuse;

public sealed class KernelReadAheadTests : IDisposable
{
    private const int Request = 256 << 10;

    private readonly string _setting = Path.GetTempFileName();

    public void Dispose() => File.Delete(_setting);

    [Fact]
    public void OnceAStreamHasEnded_ItIsSmallAgain()
    {
        using KernelReadAhead readAhead = Attached(TimeSpan.FromMilliseconds(1));
        File.WriteAllText(_setting, "untouched");
        Read(readAhead, 0, 8 << 20);
        Assert.True(SpinWait.SpinUntil(() => Setting() == "256", TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public void ReadsAroundScatteredTouches_LeaveItSmall_AndAStreamDoesNot()
    {
        using KernelReadAhead readAhead = Attached(Timeout.InfiniteTimeSpan);
        for (long touch = 0; touch < 20; touch++)
        {
            Read(readAhead, touch << 24, 4 << 20);
        }

        Assert.Equal("256", Setting());
        Read(readAhead, 0, 8 << 20);
        Assert.Equal("4096", Setting());
    }

    [Fact]
    public void AfterTheUnmount_NothingIsWritten()
    {
        KernelReadAhead readAhead = Attached(Timeout.InfiniteTimeSpan);
        readAhead.Dispose();
        Read(readAhead, 0, 8 << 20);
        Assert.Equal("256", Setting());
    }

    private static void Read(KernelReadAhead readAhead, long start, int length)
    {
        for (long offset = start; offset < start + length; offset += Request)
        {
            readAhead.Notice(file: 7, offset, Request);
        }
    }

    private KernelReadAhead Attached(TimeSpan linger)
    {
        KernelReadAhead readAhead = new() { Linger = linger };
        readAhead.Attach(_setting);
        return readAhead;
    }

    private string Setting()
    {
        using StreamReader reader = new(File.Open(_setting, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return reader.ReadToEnd();
    }
}

using XciMount.Tree;

namespace XciMount.Tests.Mounting;

public sealed class ListingCacheTests
{
    private static readonly long s_listingBytes = MakeListing().Bytes;

    [Theory]
    [InlineData(3, 3)]
    [InlineData(2, 6)]
    [InlineData(0, 6)]
    public void ThreeFoldersInTurn_AreListedAgainOnlyWhereTheyDoNotFit(int fitting, int expectedListings)
    {
        int listings = 0;
        ListingCache cache = new(_ => { listings++; return MakeListing(); }, fitting * s_listingBytes);
        foreach (ulong folder in (ulong[])[1, 2, 3, 1, 2, 3])
        {
            Assert.Same(cache.Get(folder), cache.Get(folder));
        }

        Assert.Equal(expectedListings, listings);
    }

    [Fact]
    public void FolderThatIsBeingListed_IsAwaited_AndHoldsUpNoOther()
    {
        int listings = 0;
        using ManualResetEventSlim mayEnd = new();
        ListingCache cache = new(folder =>
        {
            Interlocked.Increment(ref listings);
            mayEnd.Wait(folder == 1 ? Timeout.Infinite : 0);
            return MakeListing();
        });
        Thread[] readers = [.. Enumerable.Range(0, 4).Select(_ => new Thread(() => cache.Get(1)) { IsBackground = true })];
        Array.ForEach(readers, reader => reader.Start());
        SpinWait.SpinUntil(() => readers.All(reader => reader.ThreadState.HasFlag(ThreadState.WaitSleepJoin)));

        cache.Get(2);
        mayEnd.Set();
        Array.ForEach(readers, reader => reader.Join());

        Assert.Equal(2, listings);
    }

    [Fact]
    public void ListingThatFailed_IsTriedAgain()
    {
        int listings = 0;
        ListingCache cache = new(_ => ++listings == 1 ? throw new IOException() : MakeListing());

        Assert.Throws<IOException>(() => cache.Get(1));
        Assert.Single(cache.Get(1).Entries);
    }

    private static Listing MakeListing() => new([new Entry("name", default)], []);
}

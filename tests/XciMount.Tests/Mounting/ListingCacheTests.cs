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

    private static Listing MakeListing() => new([new Entry("name", default)], []);
}

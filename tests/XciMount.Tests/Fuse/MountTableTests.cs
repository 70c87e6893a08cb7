using XciMount.Fuse;

namespace XciMount.Tests.Fuse;

public sealed class MountTableTests
{
    [Theory]
    [InlineData("40 1 0:52 / /mnt/a ro - fuse.xcimount /game.xci ro", "/mnt/a")]
    [InlineData("40 1 0:52 / /mnt/a ro shared:7 master:2 - fuse.xcimount - ro", "/mnt/a")]
    [InlineData(@"40 1 0:52 / /a\040b\011\012\134040 ro - fuse.xcimount  ro", "/a b\t\n\\040")]
    public void Line_GivesDevicePlaceAndType(string line, string place) =>
        Assert.Equal(new MountEntry("0:52", "/", place, "fuse.xcimount"), Assert.Single(MountTable.Parse(line + "\n")));
}

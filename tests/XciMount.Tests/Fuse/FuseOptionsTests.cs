using XciMount.Fuse;
using XciMount.Mounting;

namespace XciMount.Tests.Fuse;

public sealed class FuseOptionsTests
{
    private const string Fixed = "subtype=xcimount,default_permissions,ro,nosuid,nodev";

    [Theory]
    [InlineData("fsname=game", "rw", "dev", "suid", "user=me", "x-systemd.automount", "X-mount.mkdir", "subtype=other", "nonempty")]
    [InlineData("allow_other,noexec,fsname=game", "allow_other", "uid=1", "noexec")]
    [InlineData("fsname=game", "fsname=")]
    [InlineData(@"fsname=a\,rw?", @"fsname=a,rw\")]
    [InlineData("context=u:r:t:s0,fsname=game", "context=u:r:t:s0")]
    [InlineData(@"context=""u:r:t:s0:c1\,c2"",fsname=game", "context=u:r:t:s0:c1,c2")]
    public void Options_ReachLibFuseEscapedAndEndReadOnly(string expected, params string[] options) =>
        Assert.Equal($"{expected},{Fixed}", new FuseOptions("game", options).ToString());

    [Fact]
    public void Numbers_AreReadInTheirRadix()
    {
        FuseOptions options = new("game", ["uid=1", "uid=4294967294", "gid=010", "umask=7027"]);
        Assert.Equal((4294967294u, 10u, 0b000_010_111u), (options.UserId, options.GroupId, options.Umask));
    }

    [Theory]
    [InlineData("uid")]
    [InlineData("uid=-1")]
    [InlineData("uid=4294967295")]
    [InlineData("gid=99999999999999999999999")]
    [InlineData("umask=0x1")]
    [InlineData("allow_other=no")]
    [InlineData("context=")]
    [InlineData("blkdev")]
    [InlineData("io_uring")]
    public void UnfitOption_IsAUsageErrorThatNamesIt(string option)
    {
        MountException error = Assert.Throws<MountException>(() => new FuseOptions("game", [option]));
        Assert.True(error.IsUsageError);
        Assert.StartsWith($"-o {option}", error.Message);
    }
}

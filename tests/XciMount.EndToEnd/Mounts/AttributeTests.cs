namespace XciMount.EndToEnd.Mounts;

public sealed class AttributeTests : MountTest
{
    private static readonly string[] s_changes =
    [
        "touch new", "mkdir new", "mkfifo new", "ln -s hello.txt new", "ln hello.txt new", "rm hello.txt", "rmdir nothing",
        "mv hello.txt new", "chmod 600 hello.txt", "truncate -s 0 hello.txt", "dd if=big.bin of=hello.txt count=1 conv=notrunc",
    ];

    [Fact]
    public void ExtendedAttributes_AreNoneAndDrawNoWarning()
    {
        Mount();
        Assert.Equal("", Box.Run("tar", "--xattrs", "-cf", "copy.tar", "mnt").Expect().Error);
    }

    [Fact]
    public void Stat_FillsEveryField()
    {
        Mount();
        string owner = Sh("echo $(id -u):$(id -g)");
        const string Stat = "stat -c '%A %h %u:%g %s %b %o'";
        Assert.Equal($"-rw-r--r-- 1 {owner} {BigSize} {(BigSize + 511) / 512} 131072", Sh($"{Stat} mnt/$ROMFS/big.bin"));
        Assert.Equal($"drwxr-xr-x 1 {owner} 0 0 131072", Sh($"{Stat} mnt"));
        Assert.Equal($"lrwxrwxrwx 1 {owner} {RomFs.Length + 6} 1 131072", Sh($"{Stat} mnt/titles/*/romfs"));

        Assert.All(Lines(Sh("find mnt -exec stat -c '%X %Y %Z' {} +")).Distinct(), times =>
        {
            long time = long.Parse(Assert.Single(times.Split(' ').Distinct()));
            Assert.InRange(DateTimeOffset.FromUnixTimeSeconds(time).Year, 2001, 2018);
            Assert.Equal(0, time % 2);
        });
    }

    [Fact]
    public void Statfs_DescribesAFullVolumeOfTheImagesSize()
    {
        Mount();
        Assert.Equal($"4096 4096 {(Card.Data.Length + 4095) / 4096} 0 0 0 255", Sh("stat -fc '%s %S %b %f %a %d %l' mnt"));
        Assert.NotEqual("0", Sh("stat -fc %c mnt"));
    }

    [Fact]
    public void InodesAndTimes_AreUniqueAndTheSameInAnyOrderOfAccess()
    {
        LiveMount first = Mount();
        string[] listed = Lines(Sh("find mnt | tee paths | xargs -d '\n' stat -c '%i %Y %n'"));
        first.Stop();

        Mount();
        Assert.Equal(listed.Reverse(), Lines(Sh("tac paths | xargs -d '\n' stat -c '%i %Y %n'")));
        Assert.Distinct(listed.Select(line => line.Split(' ')[0]));
    }

    [Fact]
    public void MissingName_IsNotFoundEachTime()
    {
        Mount();
        string errors = Box.Shell("cat mnt/$ROMFS/absent mnt/$ROMFS/absent mnt/$ROMFS/HELLO.TXT mnt/absent").Expect(1).Error;
        Assert.Equal(4, Lines(errors).Count(line => line.EndsWith("No such file or directory", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("defaults")]
    [InlineData("rw,dev,suid")]
    [InlineData("noauto,user,nofail,_netdev,noatime,x-systemd.automount,exec")]
    public void AnyOptions_GiveAMountThatRefusesChanges(string options)
    {
        Mount("-o", options);
        Assert.StartsWith("fuse.xcimount ro,nosuid,nodev", Sh("findmnt -rno FSTYPE,VFS-OPTIONS mnt"));
        AssertRefusesChanges();
    }

    [Fact]
    public void MountMadeWritableByRoot_StillRefusesChanges()
    {
        Privileges.RequireRoot("to remount");
        Mount();
        Assert.StartsWith("rw", Sh("mount -i -o remount,rw mnt; findmnt -no VFS-OPTIONS mnt"));
        AssertRefusesChanges();
    }

    [Fact]
    public void UidGidAndUmask_SetOwnerAndModes()
    {
        string user = Environment.IsPrivilegedProcess ? "1234" : Sh("id -u");
        Mount("-o", $"uid={user},gid=5678,umask=027");
        Assert.Equal($"750 {user} 5678\n640 {user} 5678", Sh("stat -c '%a %u %g' mnt mnt/card.json"));
    }

    [Theory]
    [InlineData("a,allow_other,rw,suid.xci", "a,allow_other,rw,suid.xci")]
    [InlineData(@"a\,dev\054suid\", "a?,dev?054suid?")]
    [InlineData("two\nlines\t\u001b[31m\u202e.xci", "two?lines??[31m?.xci")]
    [InlineData("#%s \"quoted\" $HOME 日本.xci", "#%s \"quoted\" $HOME 日本.xci")]
    public void OddImageName_IsOnlyDataInTheMountTable(string name, string shown)
    {
        File.Move(Box.At("game.xci"), Box.At(name));
        MountAt("mnt", name);
        Assert.Equal(Box.At(shown), Sh("findmnt -nvo SOURCE mnt"));
        Assert.Matches(@"^ro,nosuid,nodev,relatime,user_id=\d+,group_id=\d+,default_permissions$", Sh("findmnt -no OPTIONS mnt"));
    }

    private void AssertRefusesChanges()
    {
        Assert.All(s_changes, change => Assert.Contains("Read-only file system", Box.Shell($"cd mnt/$ROMFS; {change}").Expect(1).Error));
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));
    }
}

namespace XciMount.EndToEnd.Mounts;

/// <summary>What stands in the way of a mount, and what the user is told.</summary>
public sealed class MountPointTests : MountTest
{
    [Theory]
    [InlineData("rmdir mnt", "the mount point mnt does not exist. Make the folder")]
    [InlineData("rmdir mnt; ln -s nowhere mnt", "the mount point mnt does not exist.")]
    [InlineData("rmdir mnt; ln -s mnt mnt", "the mount point mnt cannot be reached: Too many levels")]
    [InlineData("rmdir mnt; touch mnt", "the mount point mnt is not a folder.")]
    [InlineData("touch mnt/.file", "the mount point mnt is not empty. Choose an empty folder, or hide its files with -o nonempty.")]
    public void UnfitMountPoint_IsRefused(string change, string message)
    {
        Sh(change);
        AssertFails(Box.XciMount("game.xci", "mnt"), 6, message);
    }

    [Fact]
    public void Nonempty_HidesEvenTheImage()
    {
        Sh("mv game.xci mnt");
        LiveMount mount = MountAt("mnt", "mnt/game.xci", "-o", "nonempty");
        AssertHolds("mnt", Card.ExpectedFiles());
        mount.Stop();
        Assert.Equal("game.xci", Sh("ls mnt"));
    }

    [Fact]
    public void BusyMountPoint_IsRefusedAndLeftAlone()
    {
        Mount();
        string error = Box.XciMount("game.xci", "mnt").Expect(6).Error;
        Assert.Contains("busy: something is already mounted there. Unmount it with 'xcimount unmount'", error);
        Assert.Single(Box.Mounts());
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));
    }

    [Theory]
    [InlineData("-f")]
    [InlineData("-s")]
    public void MountPoint_MayLieInsideTheLibrary(string option)
    {
        Sh("mkdir shelf; mv game.xci shelf");
        LiveMount mount = MountAt("shelf/mnt", "shelf", option);
        AssertSame(Files["big.bin"], Box.Shell("cat shelf/mnt/*/romfs/big.bin").Expect().OutputBytes);
        Assert.Equal(Sh("ls shelf/mnt"), Sh("\"$XCIMOUNT\" ls shelf"));
        Assert.Equal("1", Sh("\"$XCIMOUNT\" info --json shelf | grep -c '\"format\"'"));
        Assert.Equal("", mount.Stop());
    }

    [Theory]
    [InlineData("mnt")]
    [InlineData("mnt/shelf")]
    public void MountPoint_MayNotHideTheLibrary(string library)
    {
        Sh("mkdir mnt/shelf; mv game.xci mnt/shelf");
        AssertFails(Box.XciMount(library, "mnt", "-o", "nonempty"), 6, $"a mount at {Box.At("mnt")} would hide its own library.");
    }

    [Fact]
    public void BindOfAFuseFolder_IsAccepted() => Assert.Equal("Hello.\n", Box.ShellApart("""
        mkdir pool
        "$XCIMOUNT" game.xci pool
        mount --bind pool/$ROMFS/nothing mnt
        "$XCIMOUNT" game.xci mnt
        cat mnt/$ROMFS/hello.txt
        "$XCIMOUNT" unmount mnt
        umount mnt pool
        """).Expect().Output);

    [Theory]
    [InlineData("odd, name\t\\040\n日本", "odd, name\t\\040\n日本/")]
    [InlineData("real", "link")]
    [InlineData("real", "./mnt/../link//")]
    public void AnySpellingOfAFolder_MountsAndUnmounts(string folder, string spelling)
    {
        Directory.CreateDirectory(Box.At(folder));
        File.CreateSymbolicLink(Box.At("link"), folder);
        Box.XciMount("game.xci", spelling).Expect();
        Assert.Equal(Box.At(folder), Assert.Single(Box.Mounts()));
        Box.XciMount("unmount", spelling).Expect();
        AwaitNothingLeft();
    }

    [Theory]
    [InlineData("allow_other,bogus", "-o bogus is no option of mount.")]
    [InlineData("max_read=4096", "-o max_read=4096 is no option of mount.")]
    [InlineData("uid=me", "-o uid=me is not a number.")]
    [InlineData("umask=8", "-o umask=8 is not an octal number.")]
    public void UnknownOrMalformedOption_IsAUsageError(string options, string message) =>
        AssertFails(Box.XciMount("game.xci", "mnt", "-o", options), 2, message);

    [Fact]
    public void MissingLibFuse_SaysWhatToInstall()
    {
        // The loader stops at the first file of the name, even if it is no library.
        Sh("mkdir lib; touch lib/libfuse3.so.3 lib/libfuse3.so.4");
        Box.Variables["LD_LIBRARY_PATH"] = Box.At("lib");
        AssertFails(Box.XciMount("game.xci", "mnt"), 6, "libfuse 3 is not installed. Install the fuse3 package");
    }

    [Theory]
    [InlineData("rm /dev/fuse; ", "/dev/fuse is missing. As root, run 'modprobe fuse'.")]
    [InlineData("chmod 600 /dev/fuse; as nobody ", "/dev/fuse may not be opened by this user. As root, run 'chmod 666 /dev/fuse'")]
    public void UnusableDevice_SaysWhatToDo(string prefix, string message) =>
        AssertFails(Box.ShellApart(prefix + "\"$XCIMOUNT\" game.xci mnt"), 6, message);

    [Fact]
    public void DescriptorThatIsNoFuseDevice_IsRefusedUntouched()
    {
        AssertFails(Box.Shell("echo kept > file; \"$XCIMOUNT\" game.xci /dev/fd/7 7<>file"), 6, "/dev/fd/7 is not an open /dev/fuse.");
        Assert.Equal("kept", Sh("cat file"));
    }

    [Fact]
    public void DescriptorOfAMountedDevice_IsServed()
    {
        Privileges.RequireRoot("to mount a FUSE device");
        Sh("""
            exec 7<>/dev/fuse
            mount -i -t fuse.xcimount -o ro,fd=7,rootmode=40000,user_id=0,group_id=0 game mnt
            "$XCIMOUNT" game.xci /dev/fd/7
            """);
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt; \"$XCIMOUNT\" unmount mnt"));
        AwaitNothingLeft();
    }

    private void AssertFails(RunResult run, int status, string message)
    {
        Assert.StartsWith($"error: {message}", Assert.Single(Lines(run.Expect(status).Error)));
        Assert.Equal("", run.Output);
        AwaitNothingLeft();
    }
}

namespace XciMount.EndToEnd.Mounts;

/// <summary>The user nobody mounts, through fusermount3, and the user daemon looks on.</summary>
public sealed class UnprivilegedTests : MountTest
{
    [Fact]
    public void User_MountsReadsAndUnmounts()
    {
        RunResult run = Run("""
            as nobody "$XCIMOUNT" game.xci mnt
            as nobody cat mnt/$ROMFS/big.bin
            as nobody "$XCIMOUNT" unmount mnt
            """);
        AssertSame(Files["big.bin"], run.OutputBytes);
        Assert.Equal("", run.Error);
    }

    [Theory]
    [InlineData("defaults", "nobody")]
    [InlineData("allow_root", "nobody root")]
    [InlineData("allow_other", "nobody daemon root")]
    [InlineData("allow_other,umask=077", "nobody root")]
    public void OtherUsers_GetInOnlyWhenAllowed(string options, string readers) => Assert.Equal(readers.Split(' '), Lines(Run($"""
        echo user_allow_other > /etc/fuse.conf
        as nobody "$XCIMOUNT" game.xci mnt -o {options}
        for user in nobody daemon root; do
            if as $user cat mnt/$ROMFS/hello.txt >/dev/null; then echo $user; fi
        done
        as nobody "$XCIMOUNT" unmount mnt
        """).Output));

    [Theory]
    [InlineData("", "-o allow_other", "/etc/fuse.conf must hold the line user_allow_other")]
    [InlineData("chown root mnt", "", "Check that you may write to the folder")]
    [InlineData("chown root mnt; chmod 700 mnt", "", "the mount point mnt cannot be read")]
    [InlineData("mount --bind /dev/null $(command -v fusermount3)", "", "fusermount3 from the fuse3 package")]
    public void RefusedMount_SaysWhatToDo(string change, string options, string remedy)
    {
        RunResult run = Run($"""
            {change}
            as nobody "$XCIMOUNT" game.xci mnt {options} || echo $?
            """);
        Assert.Equal("6\n", run.Output);
        Assert.Contains(remedy, Lines(run.Error)[^1]);
    }

    [Fact]
    public void Unmount_IsRefusedToOthersAndWhileBusy()
    {
        RunResult run = Run("""
            as nobody "$XCIMOUNT" game.xci mnt
            as daemon "$XCIMOUNT" unmount mnt || echo $?
            as nobody bash -c 'exec 3<mnt/card.json; "$0" unmount mnt || echo $?; "$0" unmount --lazy mnt' "$XCIMOUNT"
            """);
        Assert.Equal("6\n6\n", run.Output);
        Assert.Collection(
            Lines(run.Error),
            line => Assert.EndsWith("Unmount it as the user who mounted it, or as root.", line),
            line => Assert.StartsWith("error: mnt is busy.", line));
    }

    [Fact]
    public void Root_UnmountsAUsersMount() => Run("""
        as nobody "$XCIMOUNT" game.xci mnt
        "$XCIMOUNT" unmount mnt
        """);

    [Fact]
    public void KilledMountIsClearedByTheNext_WhichEndsOnSigterm() => Assert.Equal("137\nHello.\n0\n", Run("""
        start() {
            setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "$XCIMOUNT" -f game.xci mnt &
            until as nobody stat -fc %T mnt 2>/dev/null | grep -q fuse; do kill -0 $!; sleep 0.01; done
        }
        start
        kill -KILL $!
        wait $! || echo $?
        start
        as nobody cat mnt/$ROMFS/hello.txt
        kill -TERM $!
        wait $!
        echo $?
        """).Output);

    [Fact]
    public void OddImageName_PassesThroughFusermountAsData() => Assert.Matches(
        @"/a\?,allow_other,rw\?\nro,nosuid,nodev,relatime,user_id=\d+,group_id=\d+,default_permissions\n$",
        Run("""
            mv game.xci 'a\,allow_other,rw\'
            as nobody "$XCIMOUNT" a* mnt
            findmnt -no SOURCE "$PWD/mnt"
            findmnt -no OPTIONS "$PWD/mnt"
            as nobody fusermount3 -u mnt
            """).Output);

    private RunResult Run(string script)
    {
        RunResult run = Box.ShellApart($"chown nobody mnt\n{script}\n! grep -F \"$PWD/mnt\" /proc/self/mountinfo >&2").Expect();
        AwaitNothingLeft();
        return run;
    }
}

namespace XciMount.EndToEnd.Mounts;

/// <summary>What a mount tells, and where.</summary>
public sealed class LogTests : MountTest
{
    [Theory]
    [InlineData("$(stat -Lc %d:%i /proc/$$/fd/2)", "<4>warning: ", "<3>error: ")]
    [InlineData("8:1", "warning: ", "error: ")]
    public void StderrThatIsTheJournal_GetsEachLinesPriority(string stream, string warning, string error)
    {
        string[] log = Lines(Box.Shell($"""
            truncate -s 1M game.xci
            JOURNAL_STREAM={stream} "$XCIMOUNT" -f game.xci absent
            """).Expect(6).Error);
        Assert.StartsWith(warning, log[0]);
        Assert.StartsWith(error, log[^1]);
    }

    [Theory]
    [InlineData("defaults", "Only root can read this mount. For nobody to read it, mount it with -o allow_other.\n")]
    [InlineData("allow_other", "")]
    public void MountUnderSudo_SaysWhatTheCallerNeeds(string option, string note)
    {
        Privileges.RequireRoot("to stand for sudo");
        Box.Variables["SUDO_USER"] = "nobody";
        Assert.Equal(note, Box.XciMount("game.xci", "mnt", "-o", option).Expect().Error);
    }

    [Fact]
    public void LogThatBlocks_HoldsUpNeitherRequestsNorTheEnd()
    {
        SaveDamaged(BigSize / 2);
        Assert.Equal("failed\nHello.", Sh("""
            mkfifo log
            exec 7<>log
            dd if=/dev/zero of=log oflag=nonblock bs=4096 2>/dev/null || true
            "$XCIMOUNT" -f -s game.xci mnt 2>log &
            until [ -e mnt/card.json ]; do kill -0 $!; sleep 0.01; done
            cat mnt/$ROMFS/big.bin &>/dev/null || echo failed
            cat mnt/$ROMFS/hello.txt
            kill $!
            wait $!
            """));
    }

    [Fact]
    public void DamageFoundAfterAnOutage_IsLoggedToo()
    {
        SaveDamaged(BigSize - 100_000);
        LiveMount mount = Mount();
        Sh("ls mnt/$ROMFS; cp game.xci whole; truncate -s 1M game.xci");
        Box.Shell("cat mnt/$ROMFS/big.bin").Expect(1);
        Sh("cat whole >game.xci");
        Sandbox.WaitUntil(() => Box.Shell("cat mnt/$ROMFS/big.bin").OutputBytes.Length > BigSize / 2, "the image is read again");
        Assert.Collection(
            Lines(mount.Stop()),
            line => Assert.Contains("big.bin: game.xci ", line),
            line => Assert.Contains("hash", line));
    }
}

using System.Diagnostics;

namespace XciMount.EndToEnd.Mounts;

public sealed class UnmountTests : MountTest
{
    [Theory]
    [InlineData("mnt", "error: nothing is mounted at mnt.")]
    [InlineData("absent", "error: absent does not exist.")]
    [InlineData("game.xci/below", "error: game.xci/below cannot be reached: Not a directory.")]
    public void NoMount_IsAnError(string path, string message) => Assert.StartsWith(message, Box.XciMount("unmount", path).Expect(6).Error);

    [Fact]
    public void MountOfAnotherType_IsLeftAlone()
    {
        RunResult run = Box.ShellApart("""
            mount -t tmpfs tmpfs mnt
            "$XCIMOUNT" unmount mnt || echo $?
            findmnt -no FSTYPE mnt
            """).Expect();
        Assert.Equal("6\ntmpfs\n", run.Output);
        Assert.Contains("mnt is a mount of type tmpfs, not of xcimount", run.Error);
    }

    [Fact]
    public void BusyMount_StaysUnlessLazy_AndThenServesItsOpenFiles()
    {
        LiveMount mount = Mount();
        using (FileStream open = File.OpenRead(mount.At($"{RomFs}/big.bin")))
        {
            Assert.Matches("^error: mnt is busy.*--lazy", Box.XciMount("unmount", "mnt").Expect(6).Error);
            Assert.Single(Box.Mounts());

            Box.XciMount("unmount", "--lazy", "mnt").Expect();
            Assert.Empty(Box.Mounts());
            byte[] bytes = new byte[BigSize];
            open.ReadExactly(bytes);
            AssertSame(Files["big.bin"], bytes);
        }

        mount.Wait().Expect();
    }

    [Fact]
    public void LazilyUnmountedDaemon_LeavesItsSuccessorMounted()
    {
        LiveMount old = Mount();
        using FileStream open = File.OpenRead(old.At("card.json"));
        Box.XciMount("unmount", "--lazy", "mnt").Expect();
        Mount();

        old.Signal("TERM");
        old.Wait().Expect();
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));
    }

    [Fact]
    public void MountWhoseParentWasRenamed_IsStillUnmounted()
    {
        LiveMount mount = MountAt("before/mnt", "game.xci");
        Sh("ls before/mnt; mv before after");
        Assert.Equal("", mount.Stop());
        AwaitNothingLeft();
    }

    [Fact]
    public void StoppedDaemon_DrawsAWarning_AndDoesNotPreventTheUnmount()
    {
        LiveMount mount = Mount();
        Sh("ls mnt");
        mount.Signal("STOP");
        Assert.Contains($"process {mount.ProcessId}, still holds the image", Box.XciMount("unmount", "mnt").Expect().Error);
        Assert.Empty(Box.Mounts());
        mount.Signal("CONT");
        mount.Wait().Expect();
    }

    [Theory]
    [InlineData("")]
    [InlineData("--lazy")]
    public void Unmount_ReturnsOnlyWhenTheDaemonHasLetGoOfTheImage(string option)
    {
        int daemon = StartDaemon();
        Assert.Equal("", Sh($"""
            ls -R mnt >/dev/null
            kill -STOP {daemon}
            (while grep -q "$PWD/mnt" /proc/self/mountinfo; do sleep 0.01; done; sleep 0.5; kill -CONT {daemon}) &
            "$XCIMOUNT" unmount {option} mnt 2>&1
            find /proc/{daemon}/fd -lname '*/game.xci' 2>/dev/null || true
            """));
    }

    [Theory]
    [InlineData("true", "mnt")]
    [InlineData("ls -l mnt", "mnt/")]
    public void KilledDaemon_IsClearedByUnmountOrTheNextMount(string use, string spelling)
    {
        void LeaveStale()
        {
            Sh($"{use}; kill -KILL {Assert.Single(Box.Processes())}");
            Sandbox.WaitUntil(() => Box.Run("stat", "-f", "mnt").Error.Contains("not connected"), "the mount is stale");
        }

        StartDaemon();
        LeaveStale();
        Assert.Equal("", Box.XciMount("game.xci", spelling).Expect().Error);
        Assert.Single(Box.Mounts());
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));

        // An open file must not keep a dead mount in place.
        using FileStream open = File.OpenRead(Box.At("mnt/card.json"));
        LeaveStale();
        Box.XciMount("unmount", spelling).Expect();
        AwaitNothingLeft();
    }

    [Fact]
    public void KilledDaemon_LeavesNoMountWithAutoUnmount()
    {
        LiveMount mount = Mount("-o", "auto_unmount");
        Sh("ls -l mnt");

        // fusermount3 is held back, since some versions give up if they look while the daemon is still dying.
        int watcher = Assert.Single(Box.Processes(), process => process != mount.ProcessId);
        Sh($"kill -STOP {watcher}; kill -KILL {mount.ProcessId}");
        Sandbox.WaitUntil(() => Box.Run("stat", "-f", "mnt").Error.Contains("not connected"), "the mount is stale");
        Sh($"kill -CONT {watcher}");
        AwaitNothingLeft();
    }

    [Theory]
    [InlineData("kill -TERM $DAEMON", 0)]
    [InlineData("\"$XCIMOUNT\" unmount --lazy mnt", 0)]
    [InlineData("kill -KILL $DAEMON", 137)]
    public void EndDuringHeavyReads_GivesNoWrongByteAndNoHang(string stop, int status)
    {
        LiveMount mount = Mount("--cache-size", "0");
        using CountdownEvent underWay = new(8);
        Task[] readers = StartReaders(8, number =>
        {
            for (int round = 0; ; round++)
            {
                string flag = number % 2 == 0 ? "iflag=direct" : "iflag=nocache";
                using Process reader = Box.Start("dd", $"if=mnt/{RomFs}/big.bin", flag, "bs=128K");
                _ = round == 1 && underWay.Signal();
                RunResult run = Sandbox.Finish(reader);
                AssertSame(run.Status == 0 ? Files["big.bin"] : Files["big.bin"].AsSpan(0, run.OutputBytes.Length), run.OutputBytes);
                if (run.Status != 0)
                {
                    return;
                }
            }
        });
        Assert.True(underWay.Wait(Sandbox.Patience), "the readers did not get under way");

        Sh($"DAEMON={mount.ProcessId}; {stop}");
        Await(readers);
        Assert.Equal("", mount.Wait().Expect(status).Error);
        Assert.Equal(status == 0 ? 0 : 1, Box.Mounts().Length);
    }
}

using System.Net.Sockets;
using System.Text;

namespace XciMount.EndToEnd.Mounts;

public sealed class DaemonTests : MountTest
{
    [Fact]
    public void Command_ReturnsSilentlyOnceTheMountIsUsable()
    {
        RunResult run = Box.Shell("""
            "$XCIMOUNT" game.xci mnt
            cat mnt/$ROMFS/hello.txt
            """).Expect();
        Assert.Equal(("Hello.\n", ""), (run.Output, run.Error));
    }

    [Theory]
    [InlineData("echo text > game.xci", 3, "game.xci")]
    [InlineData("rm game.xci", 3, "game.xci cannot be opened")]
    [InlineData("rm .switch/prod.keys", 4, "prod.keys")]
    public void FailedStart_GivesTheRealErrorAndStatus(string change, int status, string words)
    {
        Sh(change);
        string error = Assert.Single(Lines(Box.XciMount("game.xci", "mnt").Expect(status).Error));
        Assert.StartsWith("error: ", error);
        Assert.Contains(words, error);
        AwaitNothingLeft();
    }

    [Fact]
    public void StartUpWarning_ReachesTheCaller()
    {
        Sh("truncate -s 1M game.xci");
        Assert.Matches("^warning: .*truncated", Box.XciMount("game.xci", "mnt").Expect().Error);
        Assert.Single(Box.Mounts());
    }

    [Fact]
    public void Daemon_HoldsNothingOfTheCallers()
    {
        Sh("""
            "$XCIMOUNT" -v game.xci mnt <.switch/prod.keys >out 2>err 3>&1 9>lock
            """);
        int daemon = Assert.Single(Box.Processes());
        Assert.Contains("mounted", File.ReadAllText(Box.At("err")));
        Assert.Equal("/\n/dev/null\n/dev/null\n/dev/null", Sh($"cd /proc/{daemon}; readlink cwd fd/0 fd/1 fd/2"));
        Assert.Equal(Box.At("game.xci"), Sh($"find /proc/{daemon}/fd -lname \"$PWD/*\" -printf '%l\n'"));
        Assert.Equal($"{daemon}", Sh($"cut -d' ' -f6 /proc/{daemon}/stat"));
    }

    [Fact]
    public void ClosedStandardStreams_DoNoHarm()
    {
        Sh("\"$XCIMOUNT\" game.xci mnt <&- >&- 2>&-");
        AssertHolds("mnt", Card.ExpectedFiles());
    }

    [Fact]
    public void KeysFromAPipeAndAnImageFromADescriptor_ReachTheDaemon()
    {
        Sh("""
            mv .switch/prod.keys moved
            "$XCIMOUNT" --keys <(cat moved) /dev/fd/7 mnt 7<game.xci
            """);
        AssertHolds("mnt", Card.ExpectedFiles());
    }

    [Fact]
    public void RelativePaths_HoldAfterTheDaemonHasLeftTheFolder()
    {
        // The update partition is the one that may be opened on first access.
        FileSet files = new() { { "late.txt", "late" } };
        BuiltNca nca = new NcaSpec { Type = NcaType.Data, Ticket = TicketKind.Common, Sections = [SectionSpec.RomFs(files)] }.Build();
        BuiltImage card = new CardSpec([new("update", [nca]), new("secure", Title.Entries)]).Build();
        card.Save(Box.At("game.xci"));
        Sh("mv .switch keys");
        File.WriteAllText(Box.At("keys/title.keys"), TestKeys.TitleKeysFile([nca]));
        StartDaemon("--keys", "keys/prod.keys");
        AssertHolds($"mnt/{card.PathOf(nca.RomFs)}", files);
    }

    [Theory]
    [InlineData("kill -INT $DAEMON")]
    [InlineData("kill -TERM $DAEMON")]
    [InlineData("kill -HUP $DAEMON")]
    [InlineData("\"$XCIMOUNT\" unmount mnt")]
    [InlineData("fusermount3 -u mnt")]
    public void EachWayToStop_EndsCleanly(string stop)
    {
        LiveMount attached = Mount();
        Sh($"DAEMON={attached.ProcessId}; cat mnt/card.json; {stop}");
        Assert.Equal("", attached.Wait().Expect().Error);
        AwaitNothingLeft();

        // As from a script's background job, under nohup.
        Sh("env --ignore-signal=INT,HUP \"$XCIMOUNT\" game.xci mnt");
        Sh($"DAEMON={Assert.Single(Box.Processes())}; cat mnt/card.json; {stop}");
        AwaitNothingLeft();
    }

    [Fact]
    public void RepeatedSignals_LeaveTheStatusAlone()
    {
        LiveMount mount = Mount();
        Sh($"for signal in TERM HUP INT TERM HUP INT; do kill -$signal {mount.ProcessId} || break; done");
        mount.Wait().Expect();
        AwaitNothingLeft();
    }

    [Fact]
    public void ServiceManager_IsToldOfReadinessAndOfTheEnd()
    {
        using Socket manager = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        manager.ReceiveTimeout = (int)Sandbox.Patience.TotalMilliseconds;
        manager.Bind(new UnixDomainSocketEndPoint(Box.At("notify")));
        Box.Variables["NOTIFY_SOCKET"] = Box.At("notify");
        byte[] message = new byte[256];
        using var service = Box.Start(Checkout.Executable, "-f", "game.xci", "mnt");

        Assert.Equal("READY=1", Encoding.UTF8.GetString(message, 0, manager.Receive(message)));
        Assert.Equal("Hello.", Sh($"cat mnt/$ROMFS/hello.txt; kill {service.Id}"));
        Assert.Equal("STOPPING=1", Encoding.UTF8.GetString(message, 0, manager.Receive(message)));
        Sandbox.Finish(service).Expect();
    }

    [Fact]
    public void ServiceManagerThatIsGone_DoesNoHarm()
    {
        Box.Variables["NOTIFY_SOCKET"] = Box.At("gone");
        LiveMount mount = Mount();
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));
        Assert.Equal("", mount.Stop());
    }

    [Fact]
    public void CommandLineAndEnvironment_HoldNoKey()
    {
        int daemon = StartDaemon("--keys", Box.KeysPath);
        string shown = File.ReadAllText($"/proc/{daemon}/cmdline") + File.ReadAllText($"/proc/{daemon}/environ");
        Assert.Contains("game.xci", shown);
        Assert.All(TestKeys.Default.Named().Values, key =>
        {
            Assert.DoesNotContain(Convert.ToHexString(key, 0, 8), shown, StringComparison.OrdinalIgnoreCase);
            Assert.DoesNotContain(Convert.ToBase64String(key, 0, 9), shown);
        });
    }

    [Fact]
    public void IdleDaemon_NeverWakes()
    {
        int daemon = StartDaemon();
        Assert.Empty(FailedReads(Box.At($"mnt/{RomFs}")));

        // Its processor time, and how often each thread was scheduled.
        string RunTimes() => Sh($"cut -d' ' -f1,14,15 /proc/{daemon}/stat; grep -s ctxt /proc/{daemon}/task/*/status || true");
        Sandbox.WaitUntil(
            () =>
            {
                string before = RunTimes();
                Thread.Sleep(TimeSpan.FromSeconds(1.5));
                return before.Contains("ctxt") && before == RunTimes();
            },
            "the daemon rests");
    }
}

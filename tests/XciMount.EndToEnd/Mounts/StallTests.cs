using System.Diagnostics;

namespace XciMount.EndToEnd.Mounts;

/// <summary>The image lies on a share that stops answering. A stopped mount of our own stands in for it.</summary>
public sealed class StallTests : MountTest
{
    private const int EndedBySigterm = 143;

    private readonly LiveMount _share;

    public StallTests()
    {
        new NspSpec([new ImageEntry("game.xci", Card.Data)]).Build().Save(Box.At("share.nsp"));
        _share = MountAt("share", "share.nsp", "--view", "raw");
    }

    [Theory]
    [InlineData("true", "ls mnt/$ROMFS/many")]
    [InlineData("true", "ls mnt/$ROMFS")]
    [InlineData("true", "stat mnt/$ROMFS/hello.txt", "-s")]
    [InlineData("ls mnt/$ROMFS", "dd if=mnt/$ROMFS/big.bin iflag=direct bs=4096 skip=800")]
    [InlineData("ls mnt/$ROMFS", "dd if=mnt/$ROMFS/big.bin bs=4096 skip=800")]
    public void ProgramThatWaits_CanBeKilled_AndTheMountRecovers(string before, string command, params string[] options)
    {
        LiveMount mount = MountAt("mnt", ["share/game.xci", .. options]);
        Sh(before);
        using Process program = StartStalled(mount, $"exec {command}");
        Sh($"kill {program.Id}");
        Assert.Equal(EndedBySigterm, Sandbox.Finish(program).Status);

        _share.Signal("CONT");
        AssertHolds("mnt", Card.ExpectedFiles());
        Assert.Equal("", mount.Stop());
    }

    [Fact]
    public void HarmlessSignal_FailsNothing_AndLeavesTheProgramKillable()
    {
        LiveMount mount = MountAt("mnt", "share/game.xci");
        using Process patient = StartStalled(mount, "trap : USR1; test -e mnt/$ROMFS/hello.txt");
        using Process doomed = Box.Start("bash", "-c", "trap : USR1; test -e mnt/$ROMFS/empty");
        Sandbox.WaitUntil(() => File.ReadAllText($"/proc/{doomed.Id}/wchan").Contains("request"), "the second program waits");

        // Long enough for the daemon to have taken the request, and to have looked at both callers several times.
        Sh($"sleep 0.5; kill -USR1 {patient.Id} {doomed.Id}; sleep 1; kill {doomed.Id}");
        Assert.Equal(EndedBySigterm, Sandbox.Finish(doomed).Status);
        Assert.False(patient.HasExited);
        _share.Signal("CONT");
        Sandbox.Finish(patient).Expect();
    }

    [Theory]
    [InlineData("true")]
    [InlineData("\"$XCIMOUNT\" unmount --lazy mnt")]
    public void Sigterm_FailsThoseWhoWait_AndEndsTheDaemon(string before)
    {
        LiveMount mount = MountAt("mnt", "share/game.xci");
        using Process program = StartStalled(mount, "ls mnt/$ROMFS");
        Sh(before);
        mount.Stop();
        Assert.NotEqual(0, Sandbox.Finish(program).Status);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void CommandThatIsEndedDuringASlowStart_TakesItsDaemonAlong(string signal)
    {
        Stall();
        using Process command = Box.Start(Checkout.Executable, "share/game.xci", "mnt");
        Sandbox.WaitUntil(() => Box.Processes().Except([command.Id, _share.ProcessId]).Any(WaitsForTheShare), "the daemon waits");
        Sh($"kill -{signal} {command.Id}");
        Sandbox.WaitUntil(() => Box.Processes().SequenceEqual([_share.ProcessId]), "the daemon has ended");
        Assert.Equal([_share.Root], Box.Mounts());
    }

    private Process StartStalled(LiveMount mount, string script)
    {
        Stall();
        Process program = Box.Start("bash", "-c", script);
        Sandbox.WaitUntil(() => WaitsForTheShare(mount.ProcessId), "the daemon waits");
        return program;
    }

    private void Stall()
    {
        Sh("dd if=share/game.xci iflag=nocache count=0");
        _share.Signal("STOP");
    }

    // For a page that the share is to fill, or for its answer.
    private bool WaitsForTheShare(int process) =>
        Box.Shell($"grep -qsE 'folio|page|request_wait|fuse_.*request' /proc/{process}/task/*/wchan").Status == 0;
}

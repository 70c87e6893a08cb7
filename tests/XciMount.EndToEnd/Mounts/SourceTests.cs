namespace XciMount.EndToEnd.Mounts;

/// <summary>Where the image lies, and what happens to it under a live mount.</summary>
public sealed class SourceTests : MountTest
{
    private static readonly long s_middle = Card.OffsetOf(Title.Base.RomFs, "big.bin", BigSize / 2);

    [Fact]
    public void BlockDevice_Mounts()
    {
        Privileges.RequireRoot("for a loop device");
        string device = Sh("truncate -s %512 game.xci; losetup --find --show --read-only game.xci");
        try
        {
            LiveMount mount = MountAt("mnt", device);
            AssertHolds("mnt", Card.ExpectedFiles());
            Assert.Equal("", mount.Stop());
        }
        finally
        {
            Box.Run("losetup", "--detach", device).Expect();
        }
    }

    [Fact]
    public void ReadOnlyFolder_Mounts() => AssertSame(Files["big.bin"], Box.ShellApart("""
        mkdir disc shelf
        mv game.xci shelf
        mount --bind -o ro shelf disc
        "$XCIMOUNT" disc/game.xci mnt
        cat mnt/$ROMFS/big.bin
        "$XCIMOUNT" unmount mnt
        """).Expect().OutputBytes);

    [Fact]
    public void Image_IsOpenedOnlyForReading()
    {
        string hash = Sh("sha256sum game.xci");
        LiveMount mount = Mount();
        Assert.Equal("lr-x------", Sh($"find /proc/{mount.ProcessId}/fd -lname '*/game.xci' -printf '%M\n'"));
        Assert.Empty(FailedReads(mount.At(RomFs)));
        mount.Stop();
        Assert.Equal(hash, Sh("sha256sum game.xci"));
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void SolidSpill_IsPrivateAndVanishes(string signal)
    {
        FileSet files = new() { { "first.bin", MadeUp.Compressible(20 << 20, 1) }, { "last.bin", MadeUp.Compressible(20 << 20, 2) } };
        new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(files)] }.Build().ToImage(NczSpec.Solid).Save(Box.At("solid.ncz"));
        Box.Variables["TMPDIR"] = Directory.CreateDirectory(Box.At("spill")).FullName;
        Box.Variables["DOTNET_EnableDiagnostics"] = "0";
        LiveMount mount = MountAt("mnt", "solid.ncz", "--cache-size", "1M");
        AssertSame(files["last.bin"], File.ReadAllBytes(mount.At("romfs/last.bin")));
        AssertSame(files["first.bin"], File.ReadAllBytes(mount.At("romfs/first.bin")));

        // Its mode, and how many names it has.
        Assert.Equal("600 0", Sh($"find /proc/{mount.ProcessId}/fd -lname \"$TMPDIR/*\" -exec stat -Lc '%a %h' {{}} +"));
        mount.Signal(signal);
        mount.Wait();
        Assert.Empty(Directory.GetFileSystemEntries(Box.At("spill")));
    }

    [Fact]
    public void ImageOnAnotherMount_Mounts()
    {
        MountShare();
        LiveMount mount = MountAt("mnt", "share/game.xci");
        AssertHolds("mnt", Card.ExpectedFiles());
        Assert.Equal("", mount.Stop());
    }

    [Fact]
    public void SourceThatGivesErrors_FailsReadsUntilItRecovers()
    {
        MountShare();
        LiveMount mount = MountAt("mnt", "share/game.xci");
        Sh("ls mnt/$ROMFS; cp share.nsp whole; truncate -s 4096 share.nsp; dd if=share/game.xci iflag=nocache count=0");
        Assert.NotEmpty(FailedReads(mount.At(RomFs)));

        Sh("cat whole > share.nsp");
        Assert.Empty(FailedReads(mount.At(RomFs)));
        Assert.Contains("game.xci cannot be read", mount.Stop());
    }

    [Fact]
    public void ShareThatIsMountedAgain_IsReadAgain()
    {
        LiveMount share = MountShare();
        LiveMount mount = MountAt("mnt", "share/game.xci");
        Sh("ls mnt/$ROMFS; dd if=share/game.xci iflag=nocache count=0");
        share.Stop();
        Assert.NotEmpty(FailedReads(mount.At(RomFs)));

        MountShare();
        Assert.Empty(FailedReads(mount.At(RomFs)));
        Assert.Contains("game.xci cannot be read", mount.Stop());
    }

    [Fact]
    public void ShareThatComesBackWithAnotherImage_FailsReads()
    {
        LiveMount share = MountShare();
        LiveMount mount = MountAt("mnt", "share/game.xci", "--no-verify");
        Sh("ls mnt/$ROMFS; dd if=share/game.xci iflag=nocache count=0");
        share.Stop();

        MountShare(Twin());
        Assert.Contains(BigSize / 2 & ~4095, FailedReads(mount.At(RomFs)));
        Assert.Contains("game.xci is no longer the image that was opened", mount.Stop());
    }

    [Theory]
    [InlineData("mv sound.xci game.xci")]
    [InlineData("mv game.xci damaged.xci; cp sound.xci game.xci")]
    [InlineData("cat sound.xci > game.xci")]
    public void DamagedImageThatIsRepaired_IsReadAgain(string repair)
    {
        Sh("cp game.xci sound.xci");
        SaveDamaged(BigSize / 2);
        LiveMount mount = Mount();
        Assert.NotEmpty(FailedReads(mount.At(RomFs)));

        Sh(repair);
        Assert.Empty(FailedReads(mount.At(RomFs)));
        Assert.Equal("1", Sh($"find /proc/{mount.ProcessId}/fd -lname '*.xci*' | wc -l"));
    }

    [Fact]
    public void TruncatedImageThatIsCompleted_SaysMountAgain()
    {
        Sh($"cp game.xci whole; truncate -s {s_middle} game.xci");
        LiveMount mount = Mount("--view", "raw");
        Sh($"tail -c +{s_middle + 1} whole >> game.xci");

        Box.Run("cp", $"mnt/secure/{Title.Base.Program.Name}", "copy").Expect(1);
        Assert.Contains("game.xci has grown since it was opened. Once it is complete, mount again", mount.Stop());
    }

    [Fact]
    public void IdleNamedPipe_IsRefusedAtOnce()
    {
        Sh("mkfifo pipe.xci");
        Assert.Contains("pipe.xci is a pipe", Box.XciMount("pipe.xci", "mnt").Expect(3).Error);
    }

    [Fact]
    public void SetOfMorePartsThanDescriptors_Mounts()
    {
        Sh("mkdir parts; split --number 400 -d -a 3 game.xci parts/game.xci.; ulimit -n 256; \"$XCIMOUNT\" parts/game.xci.000 mnt");
        AssertHolds("mnt", Card.ExpectedFiles());
        Box.XciMount("unmount", "mnt").Expect();
    }

    [Fact]
    public void SourceThatHangs_HoldsUpNeitherOtherRequestsNorTheEnd()
    {
        LiveMount share = MountShare();
        LiveMount mount = MountAt("mnt", "share/game.xci");
        Sh("ls mnt/$ROMFS; dd if=share/game.xci iflag=nocache count=0");
        share.Signal("STOP");
        using var reader = Box.Start("dd", $"if=mnt/{RomFs}/big.bin", "iflag=direct", "bs=4096", "skip=800", "count=1");

        // A thread in disk sleep is the one that waits for the share.
        Sandbox.WaitUntil(() => Sh($"cat /proc/{mount.ProcessId}/task/*/stat || true").Contains(") D "), "the read hangs");
        Assert.Equal("255", Sh("stat -fc %l mnt"));
        mount.Signal("TERM");
        Assert.Empty(Sandbox.Finish(reader).Expect(1).OutputBytes);
        Sandbox.WaitUntil(() => !Box.Mounts().Contains(mount.Root), "the mount is gone");
        share.Signal("CONT");
        mount.Wait().Expect();
    }

    [Fact]
    public void ImageThatShrinks_FailsReadsPastItsEndUntilItIsRestored()
    {
        LiveMount mount = Mount();
        Sh($"ls mnt/$ROMFS; cp game.xci whole; truncate -s {s_middle} game.xci");
        List<int> failed = FailedReads(mount.At(RomFs));
        Assert.InRange(failed[0], (BigSize / 2) - (256 << 10), BigSize / 2);

        Sh("cat whole > game.xci");
        Assert.Empty(FailedReads(mount.At(RomFs)));
        Assert.Contains("game.xci has shrunk", mount.Stop());
    }

    [Theory]
    [InlineData("echo other > new; mv new game.xci")]
    [InlineData("rm game.xci")]
    public void ImageThatIsReplacedOrDeleted_IsServedAsItWas(string change)
    {
        LiveMount mount = Mount();
        Sh(change);
        AssertHolds("mnt", Card.ExpectedFiles());
        Assert.Equal("", mount.Stop());
    }

    [Theory]
    [InlineData]
    [InlineData("--no-verify")]
    public void ImageOverwrittenByASoundTwin_NeverGivesTheTwinsBytes(params string[] options)
    {
        Twin().Save(Box.At("twin.xci"));
        LiveMount mount = Mount(options);
        Sh("ls mnt/$ROMFS; cp game.xci whole; dd if=twin.xci of=game.xci bs=1M conv=notrunc");
        Assert.Contains(BigSize / 2 & ~4095, FailedReads(mount.At(RomFs)));

        Sh("dd if=whole of=game.xci bs=1M conv=notrunc");
        Assert.Empty(FailedReads(mount.At(RomFs)));
    }

    [Fact]
    public void RawViewOfAnOverwrittenImage_FailsReads()
    {
        Twin().Save(Box.At("twin.xci"));
        LiveMount mount = Mount("--view", "raw");
        Sh("ls -l mnt/secure; cat twin.xci > game.xci");

        RunResult read = Box.Run("dd", $"if=mnt/secure/{Title.Base.Program.Name}", "bs=1M", "skip=3", "count=1").Expect(1);
        Assert.Empty(read.OutputBytes);
        Assert.Contains("game.xci is no longer the image that was opened", mount.Stop());
    }

    // The same title, laid out alike, with other bytes in big.bin.
    private static BuiltImage Twin() =>
        CardSpec.Of((Title.Spec with { Base = new(Files.With("big.bin", MadeUp.Bytes(BigSize, 99))) }).Build().Entries).Build();

    // A mount of our own stands in for a network folder: the raw view of a package that holds the card.
    private LiveMount MountShare(BuiltImage? card = null)
    {
        new NspSpec([new ImageEntry("game.xci", (card ?? Card).Data)]).Build().Save(Box.At("share.nsp"));
        return MountAt("share", "share.nsp", "--view", "raw", "--cache-size", "0");
    }
}

using System.Net.Sockets;
using System.Text;

namespace XciMount.EndToEnd.Mounts;

public sealed class ReadErrorTests : MountTest
{
    private const int Damage = (3 << 20) + 5000;

    [Theory]
    [InlineData(4096)]
    [InlineData(128 << 10)]
    [InlineData(2 << 20)]
    public void DamagedBlock_FailsOnlyItsOwnPages_AndIsLoggedOnce(int step)
    {
        SaveDamaged(Damage);
        BuiltSection section = Title.Base.RomFs;
        int blockSize = section.Spec.BlockSize;
        int start = Damage - (int)((section.PlainOffsetOf("big.bin", Damage) - section.Levels[^1].Offset) % blockSize);
        int[] pages = [.. Enumerable.Range(start, blockSize).Select(offset => offset & ~4095).Distinct()];
        LiveMount mount = Mount();

        Assert.Equal(pages, FailedReads(mount.At(RomFs), step));
        Assert.Equal(pages, FailedReads(mount.At(RomFs), step));
        Assert.Equal("Hello.", Sh("cat mnt/$ROMFS/hello.txt"));
        Assert.StartsWith($"error: {RomFs}/big.bin: ", Assert.Single(Lines(mount.Stop())));
    }

    [Fact]
    public void DamagedBlock_IsServedWithNoVerify()
    {
        SaveDamaged(Damage);
        byte[] expected = [.. Files["big.bin"]];
        expected[Damage] ^= 1;
        AssertSame(expected, File.ReadAllBytes(Mount("--no-verify").At($"{RomFs}/big.bin")));
    }

    [Fact]
    public void DamagedTopHash_WarnsAndGivesEio()
    {
        byte[] bytes = Card.ToArray();
        bytes[Card.OffsetOfLevel(Title.Base.RomFs, 0)] ^= 1;
        File.WriteAllBytes(Box.At("game.xci"), bytes);
        AssertListingFails(RomFs, "Input/output error", "key_area_key_application_00");
    }

    [Theory]
    [InlineData("defaults", "Required key not available")]
    [InlineData("eio", "Input/output error")]
    public void MissingKey_WarnsAndGivesEnokey(string option, string reason)
    {
        FileSet files = new() { { "locked.txt", "locked" } };
        BuiltNca nca = new NcaSpec { Type = NcaType.Data, KeyGeneration = 0x30, Sections = [SectionSpec.RomFs(files)] }.Build();
        BuiltImage card = CardSpec.Of([.. Title.Entries, nca]).Build();
        card.Save(Box.At("game.xci"));
        AssertListingFails(card.PathOf(nca.RomFs), reason, "key_area_key_application_2f", "-o", option);
    }

    [Theory]
    [InlineData("defaults", "No data available")]
    [InlineData("eio", "Input/output error")]
    public void UpdateWithoutItsBase_WarnsAndGivesEnodata(string option, string reason)
    {
        BuiltRelease update = new TitleSpec { Updates = [new(new() { { "new.txt", "new" } })] }.Build().Updates[0];
        BuiltImage card = CardSpec.Of(update.Entries).Build();
        card.Save(Box.At("game.xci"));
        AssertListingFails(card.PathOf(update.RomFs), reason, "--with", "-o", option);
    }

    [Fact]
    public void FaultInADaemon_GoesToSyslogOnce()
    {
        FileSet files = new() { { "pad", MadeUp.Bytes(0x8000) }, { "100%s\n.bin", MadeUp.Bytes(0x10000) } };
        BuiltNca nca = new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(files)] }.Build();
        BuiltImage image = nca.ToImage();
        byte[] bytes = image.ToArray();
        bytes[image.OffsetOf(nca.RomFs, "100%s\n.bin", 0x8000)] ^= 1;
        File.WriteAllBytes(Box.At("data.nca"), bytes);
        using Socket syslog = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        syslog.Bind(new UnixDomainSocketEndPoint(Box.At("log")));

        RunResult run = Box.ShellApart("""
            ln -s "$PWD/log" /dev/log
            "$XCIMOUNT" data.nca mnt
            for attempt in 1 2 3; do cat mnt/romfs/100* 2>&1 >/dev/null || true; done
            "$XCIMOUNT" unmount mnt
            """).Expect();
        AwaitNothingLeft();

        Assert.Equal("", run.Error);
        Assert.Equal(3, Lines(run.Output).Count(line => line.EndsWith("Input/output error", StringComparison.Ordinal)));
        Assert.NotEqual(0, syslog.Available);
        byte[] message = new byte[4096];
        string line = Encoding.UTF8.GetString(message, 0, syslog.Receive(message));
        Assert.Matches(@"^<27>.* xcimount\[\d+\]: error: romfs/100%s\\x0A\.bin: ", line);
        Assert.Equal(0, syslog.Available);
    }

    private void AssertListingFails(string folder, string reason, string warning, params string[] options)
    {
        LiveMount mount = Mount(options);
        Assert.True(Directory.Exists(mount.At(folder)));
        Assert.Contains(reason, Box.Run("ls", mount.At(folder)).Expect(2).Error);
        Assert.Contains(reason, Box.Run("ls", mount.At(folder)).Expect(2).Error);
        Assert.Contains(reason, Box.Run("cat", mount.At($"{folder}/any")).Expect(1).Error);
        Assert.Contains("main.npdm", Sh("ls mnt/secure/*/exefs"));

        string[] log = Lines(mount.Stop());
        Assert.Contains(log, line => line.StartsWith("warning: ", StringComparison.Ordinal) && line.Contains(warning));
        Assert.StartsWith($"error: {folder}: ", Assert.Single(log, line => line.StartsWith("error: ", StringComparison.Ordinal)));
    }
}

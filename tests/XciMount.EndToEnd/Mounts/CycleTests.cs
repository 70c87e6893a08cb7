namespace XciMount.EndToEnd.Mounts;

public sealed class CycleTests : MountTest
{
    [Fact]
    public void TwoHundredMounts_LeaveNoMountOrProcess()
    {
        for (int batch = 0; batch < 10; batch++)
        {
            Assert.Equal(Enumerable.Repeat("Hello.", 20), Lines(Sh("""
                for cycle in {1..20}; do
                    "$XCIMOUNT" game.xci mnt
                    cat mnt/$ROMFS/hello.txt
                    "$XCIMOUNT" unmount mnt
                done
                """)));
        }

        AwaitNothingLeft();
    }

    [Fact]
    public void ManyOpenFiles_CostTheDaemonNoDescriptor()
    {
        int daemon = StartDaemon();
        string[] Held() => [.. Directory.GetFiles($"/proc/{daemon}/fd").Select(path => new FileInfo(path).LinkTarget)
            .Where(target => target?.EndsWith(".dll", StringComparison.Ordinal) == false)];
        string[] before = Held();

        List<FileStream> open = [.. Directory.GetFiles(Box.At($"mnt/{RomFs}/many")).Select(File.OpenRead)];
        open.ForEach(file => file.CopyTo(Stream.Null));
        Assert.Equal(before, Held());
        open.ForEach(file => file.Dispose());
    }
}

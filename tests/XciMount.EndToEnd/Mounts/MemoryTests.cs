namespace XciMount.EndToEnd.Mounts;

/// <summary>Mounts under the limit that .NET sets itself in a container of 64 MiB.</summary>
public sealed class MemoryTests : MountTest
{
    public MemoryTests() => Box.Variables["DOTNET_GCHeapHardLimit"] = "3000000";

    [Theory]
    [InlineData(100)]
    [InlineData(10_000)]
    public void TarOfAHundredThousandFiles_BesideLargeReads_IsClean(int filesInAFolder)
    {
        FileSet files = new() { { "big.bin", Files["big.bin"] } };
        for (int number = 0; number < 100_000; number++)
        {
            files.Add($"{number / filesInAFolder:D4}/file{number:D6}.bin", MadeUp.Bytes(number % 1500, number));
        }

        LiveMount mount = MountFiles(files);
        Assert.Equal($"{files.Sum(file => (long)file.Value.Length)}", Sh("""
            for reader in $(seq 64); do
                dd if=mnt/romfs/big.bin of=/dev/null iflag=direct bs=$((reader % 2 ? 1024 : 128))K status=none &
                readers+=($!)
            done
            tar -C mnt/romfs -cf - . | tar -xOf - | wc -c
            for reader in "${readers[@]}"; do wait "$reader"; done
            """));
        Assert.Equal("", mount.Stop());
    }

    // In a range of 64 MiB the heap comes to its last region, which the collector may have left without a record.
    [Theory]
    [InlineData("0")]
    [InlineData("4000000")]
    public void FolderTooLargeForTheMemory_FailsAlone(string heapRange)
    {
        Box.Variables["DOTNET_GCRegionRange"] = heapRange;
        FileSet files = new() { { "small/big.bin", Files["big.bin"] } };
        for (int number = 0; number < 100_000; number++)
        {
            files.Add($"huge/{number}{new string('n', 240)}", "");
        }

        LiveMount mount = MountFiles(files);
        Assert.Equal("8", Sh("""
            ls mnt/romfs >/dev/null
            for reader in $(seq 8); do ls mnt/romfs/huge || true & done 2>&1 | grep -o 'Input/output error' | wc -l
            """));
        AssertSame(Files["big.bin"], File.ReadAllBytes(mount.At("romfs/small/big.bin")));
        Assert.Contains("romfs/huge: out of memory.", mount.Stop());
    }

    private LiveMount MountFiles(FileSet files)
    {
        new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(files)] }.Build().ToImage().Save(Box.At("files.nca"));
        return MountAt("mnt", "files.nca");
    }
}

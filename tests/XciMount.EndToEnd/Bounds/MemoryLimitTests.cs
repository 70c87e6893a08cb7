using XciMount.EndToEnd.Mounts;

namespace XciMount.EndToEnd.Bounds;

/// <summary>The heap limit that .NET sets in a container of 64 MiB, with more data than the default cache holds.</summary>
public sealed class MemoryLimitTests : MountTest
{
    private const int FileCount = 30_000;

    public MemoryLimitTests()
    {
        FileSet files = new() { { "large.bin", MadeUp.Bytes(40 << 20) } };
        for (int number = 0; number < FileCount; number++)
        {
            files.Add($"{number / 100}/{number}", MadeUp.Bytes(number % 8000, number));
        }

        new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(files)] }.Build().ToImage().Save(Box.At("many.nca"));
        Box.Variables["DOTNET_GCHeapHardLimit"] = "3000000";
    }

    [Fact]
    public void MountAndExtract_GiveTheSameFilesWithoutAnError()
    {
        Box.XciMount("extract", "many.nca", "out", "romfs").Expect();
        Assert.Equal($"{FileCount + 1}", Sh("find out -type f | wc -l"));

        LiveMount mount = MountAt("mnt", "many.nca", "--cache-size", "1G");
        Assert.Equal("", Sh("diff -r mnt/romfs out/romfs"));
        Assert.Equal("", mount.Stop());
    }
}

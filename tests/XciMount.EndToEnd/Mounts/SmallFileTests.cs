using System.Text.RegularExpressions;

namespace XciMount.EndToEnd.Mounts;

/// <summary>Files that are pushed into the kernel's cache ahead of a program that reads through their folder.</summary>
public sealed class SmallFileTests : MountTest
{
    private const int Folders = 10;
    private const int FilesInAFolder = 100;
    private const string Tar = "tar -C mnt/romfs -cf - . | tar -C copy -xf -";

    private static readonly FileSet s_small = MakeSmallFiles();
    private static readonly BuiltNca s_nca = new NcaSpec { Type = NcaType.Data, Sections = [SectionSpec.RomFs(s_small)] }.Build();
    private static readonly BuiltImage s_image = s_nca.ToImage();

    public SmallFileTests()
    {
        s_image.Save(Box.At("small.nca"));
        Directory.CreateDirectory(Box.At("copy"));
    }

    [Theory]
    [InlineData(Tar)]
    [InlineData("rsync -r mnt/romfs/ copy/")]
    public void CopyOfAllFiles_TakesFewRequests(string copy)
    {
        LiveMount mount = MountAt("mnt", "small.nca", "-d");
        Sh(copy);
        AssertHolds("copy", s_small);
        Assert.InRange(Count(mount.Stop(), "opcode: READ "), Folders, Folders * FilesInAFolder / 4);
    }

    [Fact]
    public void FilesOpenedHereAndThere_PushNothing()
    {
        LiveMount mount = MountAt("mnt", "small.nca", "-d");
        Sh("ls -lR mnt; cat mnt/romfs/*/*5.bin mnt/romfs/*/000.bin >/dev/null");
        Assert.Equal(0, Count(mount.Stop(), "NOTIFY"));
    }

    [Fact]
    public void DamagedNeighbour_StaysItsOwnError()
    {
        byte[] bytes = s_image.ToArray();
        bytes[s_image.OffsetOf(s_nca.RomFs, "3/large.bin", 50_000)] ^= 1;
        File.WriteAllBytes(Box.At("small.nca"), bytes);
        LiveMount mount = MountAt("mnt", "small.nca");
        Assert.Contains("3/large.bin", Box.Shell("rsync -r mnt/romfs/ copy/").Expect(23).Error);
        AssertHolds("copy", s_small.Where(file => file.Key != "3/large.bin"));
        Assert.StartsWith("error: romfs/3/large.bin: ", Assert.Single(Lines(mount.Stop())));
    }

    [Theory]
    [InlineData("-f")]
    [InlineData("-s")]
    public void ManyReadersOfOneFolder_GetTheirBytes_UpToAnEndInMidRead(string option)
    {
        LiveMount mount = MountAt("mnt", "small.nca", option);
        using CountdownEvent underWay = new(8);
        bool isEnding = false;
        Task[] readers = StartReaders(8, number =>
        {
            try
            {
                for (int round = 0; ; round++)
                {
                    _ = round == 4 && underWay.Signal();
                    ReadAllAndForget(mount, byName: number % 2 == 0);
                }
            }
            catch (IOException) when (Volatile.Read(ref isEnding))
            {
                // The mount has ended.
            }
        });
        Sandbox.WaitUntil(() => underWay.IsSet || readers.Any(reader => reader.IsCompleted), "the readers are under way");

        Volatile.Write(ref isEnding, true);
        Assert.Equal("", mount.Stop());
        Await(readers);
    }

    private static int Count(string log, string words) => Regex.Count(log, words);

    private static void ReadAllAndForget(LiveMount mount, bool byName)
    {
        foreach (string folder in Directory.GetDirectories(mount.At("romfs")))
        {
            string[] paths = Directory.GetFiles(folder);
            foreach (string path in byName ? [.. paths.Order(StringComparer.Ordinal)] : paths)
            {
                AssertSame(s_small[Path.GetRelativePath(mount.At("romfs"), path)], File.ReadAllBytes(path));
            }

            Array.ForEach(paths, PageCache.Forget);
        }
    }

    // Listed in another order than that of their names.
    private static FileSet MakeSmallFiles()
    {
        FileSet files = [];
        Random random = new(1);
        for (int folder = 0; folder < Folders; folder++)
        {
            for (int number = 0; number < FilesInAFolder; number++)
            {
                int size = number % 17 == 9 ? 0 : random.Next(1, 8192);
                files.Add($"{folder}/{number * 37 % FilesInAFolder:D3}.bin", MadeUp.Bytes(size, random.Next()));
            }

            files.Add($"{folder}/large.bin", MadeUp.Bytes(100_000, folder)).Add($"{folder}/z.bin", "last");
        }

        return files;
    }
}

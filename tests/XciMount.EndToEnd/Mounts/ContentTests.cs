using System.IO.MemoryMappedFiles;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace XciMount.EndToEnd.Mounts;

public sealed class ContentTests : MountTest
{
    [Fact]
    public void BytesTouchedThroughMmap_StayASmallRead()
    {
        const int Touches = 3;
        LiveMount mount = Mount("-d");
        using (FileStream stream = File.OpenRead(mount.At($"{RomFs}/big.bin")))
        using (var file = MemoryMappedFile.CreateFromFile(stream, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, false))
        using (MemoryMappedViewAccessor view = file.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read))
        {
            for (int offset = 1 << 20; offset < BigSize; offset += BigSize / Touches)
            {
                Assert.Equal(Files["big.bin"][offset], view.ReadByte(offset));
            }
        }

        long answered = Regex.Matches(mount.Stop(), @"outsize: (\d+)").Sum(reply => long.Parse(reply.Groups[1].Value));
        Assert.InRange(answered, Touches * 4096, Touches * (300 << 10));
    }

    [Fact]
    public void Rsync_ReproducesTheContent_AndAfterARemountCopiesNothing()
    {
        LiveMount first = Mount();
        Assert.Contains("big.bin", Sh("rsync -ai mnt/ copy/"));
        Assert.Equal("", first.Stop());
        AssertHolds("copy", Card.ExpectedFiles());
        Assert.Equal("Hello.\n", File.ReadAllText(Box.At($"copy/titles/{Title.FolderName}/romfs/hello.txt")));

        Mount();
        Assert.Equal("", Sh("rsync -ai --delete mnt/ copy/"));
    }

    [Fact]
    public void RsyncOfAnUpdateOverItsBase_ReplacesAFileOfEqualSize()
    {
        FileSet before = new() { { "kept.bin", MadeUp.Bytes(50_000, 1) }, { "changed.bin", MadeUp.Bytes(50_000, 2) } };
        FileSet after = before.With("changed.bin", MadeUp.Bytes(50_000, 3));
        BuiltTitle title = new TitleSpec { Base = new(before), Updates = [new(after)] }.Build();
        CardSpec.Of(title.Entries).Build().Save(Box.At("game.xci"));
        Mount();

        Sh("rsync -a mnt/titles/*/base/romfs/ copy/");
        AssertHolds("copy", before);
        Sh("rsync -a mnt/titles/*/romfs/ copy/");
        AssertHolds("copy", after);
    }

    [Fact]
    public void MappedFile_HoldsTheContent()
    {
        using FileStream file = File.OpenRead(Mount().At($"{RomFs}/big.bin"));
        using var map = MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, true);
        using MemoryMappedViewStream view = map.CreateViewStream(0, BigSize, MemoryMappedFileAccess.Read);
        byte[] bytes = new byte[BigSize];
        view.ReadExactly(bytes);
        AssertSame(Files["big.bin"], bytes);
    }

    [Fact]
    public void FindAndDu_AgreeWithTheContent()
    {
        Mount();
        Assert.Equal(Card.ExpectedFolders().Order(), Lines(Sh(@"find mnt -path mnt/titles -prune -o -type d -printf '%P\n'")).Order());
        Assert.Equal(
            Files.Select(file => $"{file.Key} {file.Value.Length}").Order(),
            Lines(Sh(@"find mnt/$ROMFS -type f -printf '%P %s\n'")).Order());
        Assert.Equal($"{Files.Sum(file => file.Value.Length)}", Sh("du -sb mnt/$ROMFS | cut -f1"));
        Assert.Equal($"{Files.Sum(file => (file.Value.Length + 511) / 512)}", Sh("du -sB512 mnt/$ROMFS | cut -f1"));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(8, "-s")]
    [InlineData(32, "--cache-size", "0")]
    public void ParallelReaders_EachGetTheContent(int count, params string[] options)
    {
        LiveMount mount = Mount(options);
        Await(StartReaders(count, number =>
        {
            // Past the page cache, so that each reader's requests reach the daemon.
            int block = 4096 * (3 + number);
            RunResult tail = Box.Run("dd", $"if=mnt/{RomFs}/big.bin", "iflag=direct", $"bs={block}", $"skip={number}").Expect();
            AssertSame(Files["big.bin"].AsSpan(block * number), tail.OutputBytes);

            KeyValuePair<string, byte[]>[] files = [.. Files.Where(file => file.Key != "big.bin")];
            new Random(number).Shuffle(files);
            Assert.All(files, file => AssertSame(file.Value, File.ReadAllBytes(mount.At($"{RomFs}/{file.Key}"))));
        }));
        Assert.Equal("", mount.Stop());
    }

    [Theory]
    [InlineData(4099)]
    [InlineData(1 << 20)]
    [InlineData(8 << 20)]
    public void DirectReads_GiveTheContent(int size)
    {
        Mount();
        AssertSame(Files["big.bin"], Box.Run("dd", $"if=mnt/{RomFs}/big.bin", "iflag=direct", $"bs={size}").Expect().OutputBytes);
    }

    [Fact]
    public void CardView_HoldsSectionsReportsAndLinks()
    {
        LiveMount mount = Mount();
        AssertHolds("mnt", Card.ExpectedFiles());
        string[] reports = Lines(Sh("find mnt -name '*.json'"));
        Assert.Equal(Title.Entries.Count + 2, reports.Length);
        Assert.All(reports, path => JsonDocument.Parse(File.ReadAllBytes(Box.At(path))).Dispose());
        Assert.Equal($"../../{RomFs}", new FileInfo(mount.At($"titles/{Title.FolderName}/romfs")).LinkTarget);
        Assert.Equal("", Sh("find mnt -xtype l"));
    }

    [Fact]
    public void TitlesView_HoldsRealFolders()
    {
        Mount("--view", "titles");
        Assert.Equal(Title.FolderName, Sh("ls mnt"));
        Assert.Equal("", Sh("find mnt -type l"));
        AssertHolds($"mnt/{Title.FolderName}/romfs", Files);
    }

    [Fact]
    public void SectionsView_HoldsFlatFiles()
    {
        LiveMount mount = Mount("--view", "sections");
        BuiltNca program = Title.Base.Program;
        AssertSame(program.RomFs.FileSystem.ToArray(), File.ReadAllBytes(mount.At($"{Card.PathOf(program)}/romfs.bin")));
        AssertSame(program.PlainHeader, File.ReadAllBytes(mount.At($"{Card.PathOf(program)}/header.bin")));
    }

    [Fact]
    public void RawView_HoldsStoredFilesWithoutKeys()
    {
        File.Delete(Box.KeysPath);
        Mount("-o", "view=raw");
        AssertHolds("mnt/secure", Title.Entries.ToDictionary(entry => entry.Name, entry => entry.Data.ToArray()));
        Assert.Equal("normal\nsecure\nupdate", Sh("ls mnt/root"));
    }
}

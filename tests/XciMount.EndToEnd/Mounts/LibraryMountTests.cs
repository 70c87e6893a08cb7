namespace XciMount.EndToEnd.Mounts;

public sealed class LibraryMountTests : MountTest
{
    private const string Island = "Lantern Island [0100DE3000000000]";
    private const string Kites = "Paper Kites [0100DE3100000000]";

    public LibraryMountTests() => DemoLibrary.Write(Box.At("dumps"));

    [Fact]
    public void Folder_ShowsEachGameAndPassesOverPipesAndDevices()
    {
        Sh("mkfifo dumps/pipe.xci; ln -s /dev/zero dumps/device.nsp; mkdir dumps/mnt");

        LiveMount mount = MountAt("dumps/mnt", "dumps");

        Assert.Equal([Island, Kites, "library.json", "星の郵便屋 [0100DE3200000000]"], Lines(Sh("ls dumps/mnt")));
        Assert.Contains("1.2.0", File.ReadAllText(mount.At($"{Kites}/romfs/readme.txt")));
        Assert.Equal("", mount.Stop());
    }

    [Fact]
    public void MountsInsideTheLibrary_AreNoPartOfIt()
    {
        MountAt("dumps/plain", "dumps", "--view", "plain");
        Assert.DoesNotContain("plain/", Sh("\"$XCIMOUNT\" info --json dumps"));
    }

    [Fact]
    public void FromTheIndex_NoImageIsOpenUntilOneOfItsFilesIsWanted()
    {
        Sh("\"$XCIMOUNT\" ls dumps");
        LiveMount mount = MountAt("mnt", "dumps");
        string[] OpenImages() => Lines(Sh($"find /proc/{mount.ProcessId}/fd -lname '*/dumps/*' -printf '%l\\n'"));

        Sh("ls -l mnt mnt/*/; cat mnt/library.json");
        Assert.Empty(OpenImages());
        Sh("cat mnt/Lantern*/dlc/*/romfs/levels/winter.txt");
        Assert.EndsWith("winter.nsp", Assert.Single(OpenImages()));
    }

    [Fact]
    public void ImageDeletedUnderTheMount_CostsOnlyItselfAndNothingOfTheOutageIsKept()
    {
        Sh("\"$XCIMOUNT\" ls dumps");
        MountAt("mnt", "dumps");
        Sh("mv dumps/Paper*.xcz away");

        Assert.Contains("Input/output error", Box.Shell("ls -lR mnt; cat mnt/*/title.json").Error);
        Sh("cat mnt/Lantern*/romfs/readme.txt; mv away 'dumps/Paper Kites.xcz'");

        MountAt("fresh", "dumps");
        Sh("diff -r mnt fresh; list() { find $1 -printf '%P %s %T@ %i\\n'; }; diff <(list mnt) <(list fresh)");
    }

    [Theory]
    [InlineData("card")]
    [InlineData("sections")]
    public void ListingDuringAnOutage_FreezesNoSizeTimeOrReport(string view)
    {
        BuiltTitle title = new TitleSpec { Base = new(Files) { Compression = new() }, Updates = [new(Files.With("empty", "new"))] }.Build();
        new CardSpec([new("update", DemoCard.Title().Build().Base.Entries), new("secure", title.Entries)]).Build().Save(Box.At("game.xci"));
        Mount("--view", view, "--cache-size", "0");

        // The tables stay readable, so that the listing gets as far as the files.
        Sh("cp game.xci whole; truncate -s 65536 game.xci");
        Assert.Contains("Input/output error", Box.Shell("ls -lR mnt").Error);
        Sh("mv whole game.xci");

        MountAt("fresh", "game.xci", "--view", view);
        Sandbox.WaitUntil(() => Box.Shell("ls -lR mnt").Status == 0, "the image is read again");
        Sh("diff -r mnt fresh; list() { find $1 -printf '%P %s %T@\\n'; }; diff <(list mnt) <(list fresh)");
    }

    [Fact]
    public void ManyImages_AreServedWithFewDescriptorsAndLittleMemory()
    {
        const int Games = 200;
        foreach (int number in Enumerable.Range(1, Games))
        {
            TitleSpec title = new() { Id = 0x0100_0000_0000_0000 + ((ulong)number << 16) };
            new NspSpec(title.Build().Entries).Build().Save(Box.At($"dumps/{number}.nsp"));
        }

        Sh("ulimit -n 128; DOTNET_GCHeapHardLimit=3000000 \"$XCIMOUNT\" dumps mnt");

        Assert.Equal($"{Games}", Sh("tar -cf - mnt | tar -tf - | grep -c romfs/hello.txt"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void RsyncFromAnyVersionToAnyOther_GivesTheRightCopy(int seed)
    {
        // A sparse base lacks files, so it is no version to copy from.
        BuiltTitle title = RandomTitle.Make(seed).Build();
        CardSpec.Of(title.Entries).Build().Save(Box.At("game.xci"));
        string[] versions = ["base", "1.1.0", "1.2.0"];
        FileSet[] contents = [title.Spec.Base.RomFs, title.Spec.Updates[0].RomFs, title.Spec.Updates[1].RomFs];
        Array.ForEach(versions, version => MountAt(version, "game.xci", "-o", $"view=titles,game-version={version}"));

        foreach (int next in (int[])[0, 1, 2, 0, 2, 1, 0])
        {
            if (next > 0 || title.Base.RomFs.UnreadableFiles.Count == 0)
            {
                Sh($"rsync -a --delete {versions[next]}/*/romfs/ copy/");
                AssertHolds("copy", contents[next]);
            }
        }
    }
}

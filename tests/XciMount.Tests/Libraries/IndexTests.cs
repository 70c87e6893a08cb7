using System.Runtime.Versioning;
using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Tests.Support;
using XciMount.Tree;

namespace XciMount.Tests.Libraries;

[UnsupportedOSPlatform("windows")]
public sealed class IndexTests : LibraryTest
{
    public IndexTests()
    {
        Shelve("game.xci", Samples.Card([.. Game.Base.Entries, new ImageEntry("", new byte[1]) { RawName = [0xFF] }]));
        Shelve("update.nsp", Game.Updates[0]);
        Shelve("dlc.nsz", new NspSpec(Game.Dlc[0].Entries) { Compression = NczSpec.Solid }.Build());
        Save("shelf/notes.txt", "No image.");
        Save("shelf/broken.nsp", "PFS0, and no more");
    }

    private string IndexPath => Assert.Single(Directory.GetFiles(ShelfOptions.IndexFolder));

    [Fact]
    public void SecondOpening_ReadsNoImageAndShowsTheSame()
    {
        ImageTree scanned = OpenShelf();
        Assert.Equal(0, FilesRead(out ImageTree indexed));

        Assert.Equal(scanned.Text("library.json"), indexed.Text("library.json"));
        Assert.Equal(scanned.Names(Top), indexed.Names(Top));
        Assert.All(indexed.Library.Images, image => Assert.Null(image.IfOpen));
        Assert.Equal(scanned.Walk(), indexed.Walk());
        Assert.Equal("first", indexed.Text($"{Top}/romfs/file"));
    }

    [Fact]
    public void FileReplacedAtEqualSizeAndTime_IsReadAgain()
    {
        string path = PathFor("shelf/update.nsp");
        (long size, DateTime time) = (new FileInfo(path).Length, DateTime.UnixEpoch.AddYears(50));
        File.SetLastWriteTimeUtc(path, time);
        OpenShelf();
        File.SetLastWriteTimeUtc(Shelve("update.nsp", Game.Updates[1]), time);
        Assert.Equal(size, new FileInfo(path).Length);

        Assert.Equal(1, FilesRead(out ImageTree tree));
        Assert.Equal("second", tree.Text($"{Top}/romfs/file"));
    }

    [Fact]
    public void Index_IsPrivateAndHoldsNoKey()
    {
        OpenShelf();
        byte[] index = File.ReadAllBytes(IndexPath);
        byte[] ticket = Game.Updates[0].Program.Rights.Ticket.Data.ToArray();
        IEnumerable<byte[]> secrets = File.ReadLines(KeysPath)
            .Select(line => Convert.FromHexString(line.Split("= ")[1])[..16])
            .Concat([ticket[0x180..0x190], Game.Updates[0].Program.CtrKey, Game.Base.Program.CtrKey]);

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(IndexPath));
        Assert.All(secrets, secret =>
        {
            Assert.Equal(-1, index.AsSpan().IndexOf(secret));
            Assert.DoesNotContain(
                Convert.ToHexString(secret), System.Text.Encoding.Latin1.GetString(index), StringComparison.OrdinalIgnoreCase);
        });
    }

    [Theory]
    [InlineData("empty")]
    [InlineData("cut")]
    [InlineData("flipped")]
    [InlineData("version")]
    public void BrokenOrForeignIndex_IsReadAgainFromTheImagesAndReplaced(string how)
    {
        string expected = OpenShelf().Text("library.json");
        byte[] index = File.ReadAllBytes(IndexPath);
        index[how == "version" ? 8 : index.Length / 2] ^= (byte)(how is "version" or "flipped" ? 2 : 0);
        File.WriteAllBytes(IndexPath, how switch { "empty" => [], "cut" => index[..^9], _ => index });

        Assert.Equal(5, FilesRead(out ImageTree tree));
        Assert.Equal(expected, tree.Text("library.json"));
        Assert.Equal(0, FilesRead(out _));
    }

    [Fact]
    public void DraftOfAKilledRun_IsIgnoredAndLaterRemoved()
    {
        OpenShelf();
        string draft = $"{IndexPath}.0123.tmp";
        File.WriteAllBytes(draft, File.ReadAllBytes(IndexPath)[..100]);
        File.SetLastWriteTimeUtc(draft, DateTime.UtcNow.AddDays(-1));
        Shelve("new.nsp", Game.Updates[1]);

        Assert.Equal(1, FilesRead(out _));
        Assert.False(File.Exists(draft));
    }

    [Fact]
    public async Task ManyOpeningsAtOnce_LeaveOneSoundIndex()
    {
        ImageOptions options = ShelfOptions;
        await Meters.OnThreads(6, _ => ImageTree.Open(options).Dispose());

        Assert.EndsWith(".index", IndexPath);
        Assert.Equal(0, FilesRead(out _));
    }

    [Fact]
    public void CacheFolderThatCannotBeMade_CostsNothingButTime() =>
        Assert.Equal("first", Open(ShelfOptions with { IndexFolder = Path.Join(KeysPath, "below a file") }).Text($"{Top}/romfs/file"));

    [Theory]
    [InlineData("header_key", "master_key_00")]
    [InlineData("key_area_key_application_00", "key_area_key_application_source")]
    public void WhatFailedForWantOfAKey_IsNotRemembered(params string[] missing)
    {
        UseKeysWithout(missing);
        Assert.Equal(3, Open(ShelfOptions with { KeysAreOptional = true }).Findings.Count(finding => finding.Kind == FindingKind.Locked));
        UseKeysWithout();

        Assert.Equal(3, FilesRead(out ImageTree tree));
        Assert.Equal("first", tree.Text($"{Top}/romfs/file"));
    }

    [Fact]
    public void KeyFileThatHasGone_IsAnErrorAlsoWithAnIndex()
    {
        OpenShelf();
        File.Delete(KeysPath);
        Assert.Throws<KeyException>(() => OpenShelf());
    }

    [Fact]
    public void HeaderKeyThatHasBecomeWrong_IsBlamedOnAccess()
    {
        OpenShelf();
        Save("prod.keys", new TestKeys(1).KeyFile());
        Assert.Contains("header_key", Assert.Throws<KeyException>(() => OpenShelf().Names($"{Top}/romfs")).Cause);
    }

    [Fact]
    public void LookWithoutChecksOrKeys_IsNotRemembered()
    {
        Open(ShelfOptions with { Verify = false });
        OpenShelf(View.Raw);
        Assert.Equal(5, FilesRead(out _));
    }

    private int FilesRead(out ImageTree tree)
    {
        int count = 0;
        tree = Open(ShelfOptions with { OnScan = (_, _) => Interlocked.Increment(ref count) });
        return count;
    }
}

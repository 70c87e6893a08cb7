using XciMount.CardWriter;
using XciMount.Mounting;
using XciMount.Tests.WinFsp.Shared;
using XciMount.WinFsp;
using XciMount.WinFsp.Native;

namespace XciMount.Tests.WinFsp;

public sealed unsafe class AdapterTests : IDisposable
{
    private const string RomFs = AwkwardCard.RomFs;
    private const string PlainRomFs = @"\titles\Test Title [0100AAAABBBB0000]\romfs";

    private readonly Volume _volume = new(AwkwardCard.Image.ToArray());

    public void Dispose() => _volume.Dispose();

    [Fact]
    public void Parameters_AskForACachedReadOnlyVolumeThatIgnoresCase()
    {
        VolumeParameters volume = _volume.Adapter.Parameters(networkName: "");
        Assert.Equal((504, 255), (volume.Version, volume.MaxComponentLength));
        Assert.Equal((uint.MaxValue, 0x2260Eu), (volume.FileInfoTimeout, (uint)volume.Flags));
        Assert.Equal("XciMount", new string(volume.FileSystemName));
    }

    [Theory]
    [InlineData("Lantern Island", "Lantern Island")]
    [InlineData("Two\nlines", "Two lines")]
    [InlineData("0123456789012345678901234567890123", "01234567890123456789012345678901")]
    [InlineData("0123456789012345678901234567890🌊", "0123456789012345678901234567890")]
    public void Label_IsTheTitleInWholeCharacters(string title, string label)
    {
        using Volume volume = Volume.Of(new TitleSpec { Name = title });
        VolumeInfo info;
        Assert.Equal(NtStatus.Success, Volume.Calls->GetVolumeInfo(volume.Native, &info));
        Assert.Equal(label, new string(info.Label, 0, info.LabelBytes / 2));
        Assert.True(info is { TotalSize: > 0, FreeSize: 0 });
    }

    [Fact]
    public void OpenInAnotherCase_GivesTheTruePathAndAWritableCopysAttributes()
    {
        (NtStatus status, OpenFile file, Item item) = _volume.TryOpen($@"{RomFs}\data.BIN".ToUpperInvariant());
        Assert.Equal((NtStatus.Success, $@"{RomFs}\Data.bin", 0x80u, 300_001L), (status, item.Name, item.Attributes, item.Size));
        Assert.InRange(DateTime.FromFileTimeUtc(item.WriteTime).Year, 2001, 2018);

        NodeInfo info;
        Assert.Equal(NtStatus.Success, Volume.Calls->GetFileInfo(_volume.Native, &file, &info));
        Assert.Equal((item.Id, item.Size, 303_104L), (info.IndexNumber, info.Size, info.AllocationSize));
    }

    [Fact]
    public void TruePathThatDoesNotFit_IsLeftOut()
    {
        (NtStatus status, _, Item item) = _volume.TryOpen(RomFs, nameCapacity: RomFs.Length - 1);
        Assert.Equal((NtStatus.Success, ""), (status, item.Name));
    }

    [Theory]
    [InlineData(@"\nothing", 0xC000_0034)]
    [InlineData(@"\secure\nothing", 0xC000_0034)]
    [InlineData(@"\secure\..", 0xC000_0034)]
    [InlineData(@"\nothing\card.json", 0xC000_003A)]
    [InlineData(@"\card.json\nothing", 0xC000_003A)]
    public void MissingPath_SaysWhetherNameOrFolderIsMissing(string path, uint status) =>
        Assert.Equal(status, (uint)_volume.TryOpen(path).Status);

    [Theory]
    [InlineData(0x2, 0)]
    [InlineData(0x4, 0)]
    [InlineData(0x40, 0)]
    [InlineData(0x1_0000, 0)]
    [InlineData(0x1, 0x1000)]
    public void OpenToChange_IsRefused(uint access, uint options) =>
        Assert.Equal(0xC000_00A2, (uint)_volume.TryOpen(@"\card.json", access, options).Status);

    [Fact]
    public void OpenFromTheKernel_IsJudgedByTheRightsItNames()
    {
        Assert.Equal(NtStatus.Success, _volume.TryOpen(@"\card.json", Volume.MaximumAllowed).Status);
        Assert.Equal(NtStatus.WriteProtected, _volume.TryOpen(@"\card.json", Volume.AllAccess).Status);
    }

    [Fact]
    public void Security_TellsItsSizeToASmallBufferAndTakesNullPointers()
    {
        byte* buffer = stackalloc byte[200];
        nuint size = 99;
        FileAttributes attributes;
        fixed (char* path = @"\SECURE")
        {
            Assert.Equal(NtStatus.BufferOverflow, Volume.Calls->GetSecurityByName(_volume.Native, path, null, buffer, &size));
            Assert.Equal((100u, 0), ((uint)size, buffer[0]));
            size = 200;
            Assert.Equal(NtStatus.Success, Volume.Calls->GetSecurityByName(_volume.Native, path, null, buffer, &size));
            Assert.Equal(Volume.Security, new Span<byte>(buffer, (int)size).ToArray());
            Assert.Equal(NtStatus.Success, Volume.Calls->GetSecurityByName(_volume.Native, path, null, null, &size));
            Assert.Equal(NtStatus.Success, Volume.Calls->GetSecurityByName(_volume.Native, path, &attributes, null, null));
            Assert.Equal(FileAttributes.Directory, attributes);
        }
    }

    [Theory]
    [InlineData(0, 1000, 1000)]
    [InlineData(299_008, 4096, 993)]
    [InlineData(300_000, 4096, 1)]
    public void Read_StopsAtTheEnd(int offset, uint length, int count)
    {
        (NtStatus status, byte[] bytes) = _volume.Read(_volume.Open($@"{RomFs}\Data.bin"), (ulong)offset, length);
        Assert.Equal(NtStatus.Success, status);
        Assert.Equal(AwkwardCard.Data[offset..(offset + count)], bytes);
    }

    [Theory]
    [InlineData("empty", 0)]
    [InlineData("Data.bin", 300_001)]
    [InlineData("Data.bin", 1UL << 32)]
    [InlineData("Data.bin", ulong.MaxValue)]
    public void ReadAtOrPastTheEnd_IsEndOfFile(string name, ulong offset) =>
        Assert.Equal(0xC000_0011, (uint)_volume.Read(_volume.Open($@"{RomFs}\{name}"), offset, 512).Status);

    [Theory]
    [InlineData(120)]
    [InlineData(121)]
    [InlineData(122)]
    [InlineData(232)]
    [InlineData(4096)]
    [InlineData(200_000)]
    public void PagesOfAnySize_ListEachNameOnceInOrder(int pageLength) => Assert.Equal(
        [".", "..", .. Enumerable.Range(1, AwkwardCard.LargeFolder).Reverse().Select(number => $"File {number}")],
        _volume.ListAll($@"{RomFs}\large", pageLength).Select(item => item.Name));

    [Fact]
    public void DotEntries_AreTheFolderAndItsParentAndAbsentFromTheRoot()
    {
        Assert.Equal([_volume.Open(@"\titles").Id, _volume.Open(@"\").Id], _volume.ListAll(@"\titles")[..2].Select(item => item.Id));
        Assert.Equal(["card.json", "normal", "secure", "titles", "update"], _volume.ListAll(@"\").Select(item => item.Name).Order());
    }

    [Fact]
    public void UnknownMarker_EndsTheListing() => Assert.Empty(_volume.List(_volume.Open(RomFs), "nothing").Page.Items);

    [Fact]
    public void SearchForOneName_GivesItsTrueName()
    {
        Assert.Equal(_volume.ListAll(RomFs).Single(item => item.Name == "Data.bin"), _volume.Find(RomFs, "DATA.BIN"));
        Assert.Equal(new string('n', 255), _volume.Find($@"{RomFs}\names", new string('N', 255)).Name);
        Assert.Null(_volume.Find(RomFs, "nothing"));
    }

    [Fact]
    public void EveryStoredFile_OpensUnderItsWindowsName() => Assert.All(AwkwardCard.Expected(), file => Assert.Equal(
        file.Value, _volume.Read(_volume.Open($@"{RomFs}\{file.Key.Replace('/', '\\')}"), 0, (uint)file.Value.Length + 1).Bytes));

    [Fact]
    public void PathTooLongForTheDriver_IsNotListedAndLoggedOnce()
    {
        string[] folders = [.. Enumerable.Repeat(new string('d', 199), 39)];
        string path = $@"{PlainRomFs}\{string.Join('\\', folders)}";
        string longest = new('f', WinFspAdapter.LongestPath - path.Length - 1);
        FileSet files = [];
        files.Folder(string.Join('/', folders)).Add($"{longest}x", "hidden").Add(longest, "shown").Add($"{longest}y", "hidden");
        using Volume volume = Volume.Of(new TitleSpec { Base = new ReleaseSpec(files) });

        Assert.Equal([".", "..", longest], volume.ListAll(path).Select(item => item.Name));
        Assert.Null(volume.Find(path, $"{longest}x"));
        Assert.Contains("xcimount extract", Assert.Single(volume.Log));
    }

    [Fact]
    public void DamagedBlock_IsCorruptAndLoggedOnceWhileTheRestReads()
    {
        using Volume volume = new(AwkwardCard.Damaged());
        OpenFile file = volume.Open($@"{RomFs}\Data.bin");
        Assert.Equal(0xC000_0102, (uint)volume.Read(file, 200_000, 10).Status);
        Assert.Equal(0xC000_0102, (uint)volume.Read(file, 0, 300_000).Status);
        Assert.Equal(AwkwardCard.Data[..1000], volume.Read(file, 0, 1000).Bytes);
        Assert.Contains("romfs/Data.bin: ", Assert.Single(volume.Log));
    }

    [Fact]
    public void MissingKey_LeavesAFolderThatIsEncrypted()
    {
        string keys = TestKeys.Default.KeyFile(KeyFileForm.DerivedOnly, omit: name => name == "key_area_key_application_00");
        using Volume volume = new(AwkwardCard.Image.ToArray(), keys);
        string path = $@"\{AwkwardCard.Image.PathOf(AwkwardCard.Title.Base.RomFs).Replace('/', '\\')}";
        Assert.Equal(0xC000_0293, (uint)volume.List(volume.Open(path), null).Status);
        Assert.Equal(0xC000_0293, (uint)volume.TryOpen($@"{path}\desktop.ini").Status);
        Assert.Contains("key_area_key_application_00", Assert.Single(volume.Log));
    }

    [Fact]
    public void UpdateWithoutItsBase_IsOffline()
    {
        BuiltRelease update = new TitleSpec { Updates = [new ReleaseSpec(new() { { "new", "new" } })] }.Build().Updates[0];
        BuiltImage image = CardSpec.Of(update.Entries).Build();
        using Volume volume = new(image.ToArray());
        Assert.Equal(0xC000_0267, (uint)volume.List(volume.Open($@"\{image.PathOf(update.RomFs).Replace('/', '\\')}"), null).Status);
    }

    [Fact]
    public void FlushOfTheVolume_Succeeds()
    {
        OpenFile none = default;
        NodeInfo info;
        Assert.Equal(NtStatus.Success, Volume.Calls->Flush(_volume.Native, null, &info));
        Assert.Equal(NtStatus.Success, Volume.Calls->Flush(_volume.Native, &none, &info));
    }

    [Fact]
    public void DispatcherStopped_FailsTheMountOnlyIfAbnormal()
    {
        Volume.Calls->DispatcherStopped(_volume.Native, 1);
        Assert.False(_volume.Adapter.Ended.Task.IsCompleted);
        Volume.Calls->DispatcherStopped(_volume.Native, 0);
        Assert.IsType<MountException>(_volume.Adapter.Ended.Task.Exception?.InnerException);
    }
}

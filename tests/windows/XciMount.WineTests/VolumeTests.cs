using System.Collections.Concurrent;
using System.Text;

namespace XciMount.WineTests;

/// <summary>What a program sees on the drive.</summary>
public sealed class VolumeTests : IDisposable
{
    private const string DataPath = $@"{AwkwardCard.RomFs}\Data.bin";
    private const uint EndOfFile = 0xC000_0011, AccessDenied = 0xC000_0022, WriteProtected = 0xC000_00A2;
    private const uint MaximumAllowed = 0x200_0000;

    private readonly Machine _machine = new();

    public void Dispose() => _machine.Dispose();

    [Fact]
    public void WalkFromFourThreads_OpensEveryListedNameAndReadsTheRightBytes()
    {
        using Driver driver = Mount();
        ConcurrentDictionary<string, byte[]> files = [];
        Walk(driver, "", files);

        string section = AwkwardCard.Image.PathOf(AwkwardCard.Title.Base.RomFs);
        foreach (string folder in new[] { $"/{section}/", $"{AwkwardCard.RomFs.Replace('\\', '/')}/" })
        {
            Assert.Equal(
                AwkwardCard.Expected().Keys.Order(StringComparer.Ordinal),
                files.Keys.Where(path => path.StartsWith(folder, StringComparison.Ordinal)).Select(path => path[folder.Length..])
                    .Order(StringComparer.Ordinal));
            Assert.All(AwkwardCard.Expected(), file => Assert.Equal(file.Value, files[folder + file.Key]));
        }

        Assert.All(AwkwardCard.Image.ExpectedFiles(), file => Assert.Equal(file.Value, files[$"/{file.Key}"]));
        driver.EndWith(Call.ConsoleEvent).Expect(0);
    }

    [Fact]
    public void Volume_IsCachedReadOnlyAndNamedAfterTheTitle()
    {
        using Driver driver = Mount();
        byte[] parameters = driver.Ask(Call.GetParameters).Data, info = driver.Ask(Call.GetVolumeInfo).Succeeded().Data;
        Assert.Equal((uint.MaxValue, 0x2260Eu), (BitConverter.ToUInt32(parameters, 32), BitConverter.ToUInt32(parameters, 36)));
        Assert.Equal("Île: 灯台", Encoding.Unicode.GetString(info, 18, BitConverter.ToUInt16(info, 16)));
        Assert.Empty(driver.NetworkName);
        driver.Ask(Call.Flush).Succeeded();
    }

    [Fact]
    public void Lookup_IgnoresCaseAndGivesTheTrueName()
    {
        using Driver driver = Mount();
        Reply file = driver.Open(DataPath.ToUpperInvariant());
        Assert.Equal(DataPath, file.Item.Name);
        Assert.Equal(file.Item with { Name = "" }, driver.Ask(Call.GetFileInfo, file.File).Succeeded().Item);
        Reply found = driver.Ask(Call.GetDirInfoByName, driver.Open(AwkwardCard.RomFs).File, "data.BIN").Succeeded();
        Assert.Equal(file.Item with { Name = "Data.bin" }, Assert.Single(Page.Read(found.Data).Items));
        Assert.Equal(0xC000_0034, driver.Ask(Call.Open, name: @"\nothing", amount: 1).Status);
        Assert.Equal(0xC000_003A, driver.Ask(Call.Open, name: @"\nothing\more", amount: 1).Status);
    }

    [Fact]
    public void ReadAcrossTheEnd_IsShortAndPastItEndOfFile()
    {
        using Driver driver = Mount();
        UInt128 file = driver.Open(DataPath).File;
        Assert.Equal(AwkwardCard.Data[299_008..], driver.Ask(Call.Read, file, amount: 4096, offset: 299_008).Succeeded().Data);
        Assert.Equal(EndOfFile, driver.Ask(Call.Read, file, amount: 4096, offset: 300_001).Status);
        Assert.Equal(EndOfFile, driver.Ask(Call.Read, file, amount: 4096, offset: 1L << 32).Status);
    }

    [Fact]
    public void EveryWayToWrite_IsRefused()
    {
        using Driver driver = Mount();
        foreach (uint access in new uint[] { 0x2, 0x4, 0x1_0000 })
        {
            Assert.Equal(AccessDenied, driver.Ask(Call.Open, name: DataPath, amount: access).Status);
            Assert.Equal(WriteProtected, driver.Ask(Call.OpenFromKernel, name: DataPath, amount: access).Status);
        }

        UInt128 file = driver.Ask(Call.OpenFromKernel, name: DataPath, amount: MaximumAllowed).Succeeded().File;
        Assert.Equal(WriteProtected, driver.Ask(Call.Create, name: @"\new.txt", amount: 2).Status);
        Assert.Equal(WriteProtected, driver.Ask(Call.Write, file, amount: 16).Status);
        Assert.Equal(WriteProtected, driver.Ask(Call.Overwrite, file).Status);
        Assert.Equal(AwkwardCard.Image.ToArray(), File.ReadAllBytes(_machine.At("game.xci")));
    }

    [Theory]
    [InlineData("ro", false)]
    [InlineData("allow_other", true)]
    public void Security_AdmitsEveryoneOnlyWithAllowOther(string option, bool admitsEveryone)
    {
        using Driver driver = Mount("-o", option);
        ReadOnlySpan<byte> everyone = [1, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0];
        Assert.Equal(admitsEveryone, driver.Ask(Call.GetSecurity, driver.Open(@"\").File).Succeeded().Data.AsSpan().IndexOf(everyone) >= 0);
    }

    [Fact]
    public void DamagedBlock_IsCorruptAndReportedOnce()
    {
        File.WriteAllBytes(_machine.At("game.xci"), AwkwardCard.Damaged());
        using Driver driver = Mount();
        UInt128 file = driver.Open(DataPath).File;
        Assert.Equal(0xC000_0102, driver.Ask(Call.Read, file, amount: 512, offset: 200_000).Status);
        Assert.Equal(0xC000_0102, driver.Ask(Call.Read, file, amount: 300_000).Status);
        Assert.Equal(AwkwardCard.Data[..512], driver.Ask(Call.Read, file, amount: 512).Succeeded().Data);
        Assert.Single(driver.EndWith(Call.ConsoleEvent).Expect(0, "romfs/Data.bin: ").Error.TrimEnd().Split('\n'));
    }

    private static void Walk(Driver driver, string path, ConcurrentDictionary<string, byte[]> files)
    {
        Reply opened = driver.Open(path.Length == 0 ? @"\" : path.Replace('/', '\\'));
        if (opened.Item.IsFolder)
        {
            IEnumerable<Item> items = driver.List(opened.File, 1000).Where(item => item.Name is not ("." or ".."));
            Parallel.ForEach(items, new ParallelOptions { MaxDegreeOfParallelism = 4 }, item => Walk(driver, $"{path}/{item.Name}", files));
        }
        else
        {
            files[path] = driver.ReadAll(path.Replace('/', '\\'));
        }

        driver.Ask(Call.Close, opened.File).Succeeded();
    }

    private Driver Mount(params string[] options) => new(_machine, ["-q", .. options, "game.xci", "X:"]);
}

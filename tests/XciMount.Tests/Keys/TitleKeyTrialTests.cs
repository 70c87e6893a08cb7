using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Formats.Ncz;
using XciMount.Keys;
using XciMount.Storage;
using XciMount.Tests.Support;
using SectionFormat = XciMount.CardWriter.SectionFormat;

namespace XciMount.Tests.Keys;

/// <summary>Several sources that offer different keys for one rights ID.</summary>
public sealed class TitleKeyTrialTests : ImageTest
{
    private static readonly SectionSpec s_romFs = SectionSpec.RomFs(Samples.Flat());
    private static readonly BuiltNca s_nca = Build(s_romFs);
    private static readonly TicketKey s_right = new(s_nca.Rights.EncryptedTitleKey);
    private static readonly TicketKey s_wrong = new(new byte[16]);

    private static readonly Dictionary<string, SectionSpec> s_sections = new()
    {
        ["RomFS"] = s_romFs,
        ["PFS0"] = s_romFs with { Format = SectionFormat.Pfs0, Hash = SectionHash.Sha256Table },
        ["no hashes"] = s_romFs with { Hash = SectionHash.None },
        ["plain hashes"] = s_romFs with { Cipher = SectionCipher.CtrPlainHashes },
        ["compressed"] = s_romFs with { Compression = new() },
        ["patch without its base"] = s_romFs with { Patch = new(s_nca.RomFs) },
        ["sparse from its start"] = s_romFs with { Sparse = new() { Holes = [new(0, 0x20000)] } },
    };

    public static TheoryData<string> Sections => [.. s_sections.Keys];

    [Theory]
    [MemberData(nameof(Sections))]
    public void RightKeyAmongWrongOnes_IsFoundByOneSmallRead(string section)
    {
        BuiltNca nca = Build(s_sections[section]);
        RecordingStorage file = new(nca.Data.ToArray());
        ContentArchive archive = OpenNca(file, _ => [s_wrong, new(null), s_right, new(MadeUp.Bytes(16))]);
        file.Reads.Clear();
        archive.RequireCtrKey();
        Assert.Empty(file.Reads);

        AssertHasKey(nca, archive);
        Assert.Equal(8, Assert.Single(file.Reads).Length);
    }

    [Fact]
    public void OneKeyFromManySources_CostsNoRead()
    {
        Save("title.keys", TestKeys.TitleKeysFile([s_nca]));
        RecordingStorage file = new(s_nca.Data.ToArray());
        ContentArchive archive = OpenNca(file, _ => [s_right, s_right]);
        file.Reads.Clear();
        AssertHasKey(s_nca, archive);
        Assert.Empty(file.Reads);
    }

    [Fact]
    public void SolidNcz_IsNotUnpackedForTheTrial()
    {
        RecordingStorage file = new(NczSpec.Solid.Compress(s_nca).Data.ToArray());
        using NczStorage ncz = new(file, new SectorCache(0));
        ContentArchive archive = OpenNca(ncz, _ => [s_wrong, s_right]);
        file.Reads.Clear();
        AssertHasKey(s_nca, archive);
        Assert.Empty(file.Reads);
    }

    [Fact]
    public void SectionThatIsDamagedWhereTheTrialLooks_LeavesItToTheNext()
    {
        BuiltNca nca = Build(s_romFs with { MutateFileSystem = romFs => romFs[0] = 0 }, s_romFs);
        AssertHasKey(nca, OpenNca(new MemoryStorage(nca.Data.ToArray()), _ => [s_wrong, s_right]));
    }

    [Fact]
    public void TicketsThatCannotBeReadForNow_LetNoWrongKeyBeKept()
    {
        Save("title.keys", $"{s_nca.Rights.Name} = {new string('7', 32)}");
        bool isDriveUp = false;
        ContentArchive archive = OpenNca(new MemoryStorage(s_nca.Data.ToArray()), _ => isDriveUp ? [s_right] : throw DriveFault());
        Assert.True(Assert.Throws<DamagedDataException>(archive.CtrCipher).IsPassing);

        isDriveUp = true;
        AssertHasKey(s_nca, archive);
    }

    [Fact]
    public void TicketsThatCannotBeReadForNow_DoNotHoldUpAListedKey()
    {
        Save("title.keys", TestKeys.TitleKeysFile([s_nca]));
        AssertHasKey(s_nca, OpenNca(new MemoryStorage(s_nca.Data.ToArray()), _ => throw DriveFault()));
    }

    [Fact]
    public void NoKeyAndAnUnreadableTicket_IsAMissingKeyOnlyIfTheFaultLasts()
    {
        MemoryStorage file = new(s_nca.Data.ToArray());
        Assert.True(Assert.Throws<DamagedDataException>(OpenNca(file, _ => throw DriveFault()).CtrCipher).IsPassing);

        ContentArchive archive = OpenNca(file, _ => throw new DamagedDataException("the dump is cut off", "Dump it again."));
        Assert.EndsWith("cannot be read: the dump is cut off", Assert.Throws<KeyException>(archive.CtrCipher).Cause);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TicketWithAWrongKey_DoesNotHideTheListedOne(bool verify)
    {
        BuiltNca nca = (s_nca.Spec with { MutateTicket = ticket => ticket.AsSpan(0x180, 16).Clear() }).Build();
        Save("title.keys", TestKeys.TitleKeysFile([nca]));
        BuiltImage package = Samples.Package(nca.Entries);
        Open(Options(package) with { Verify = verify }).AssertShows(package);
    }

    [Fact]
    public void KeyRing_SaysWhatItLacksWithoutAnImage()
    {
        UseKeysWithout("titlekek_03", "key_area_key_ocean_03", "master_key_03");
        Save("title.keys", TestKeys.TitleKeysFile([s_nca]));
        KeyRing keys = new(KeysPath, titleKeysPath: null, _ => throw new InvalidOperationException());
        Assert.True(keys.TitleKeys.IsListed(s_nca.Rights.Name));
        Assert.False(keys.TitleKeys.IsListed(new string('1', 32)));
        Assert.Null(keys.FindFault("application", 3, hasRightsId: false));
        Assert.Null(keys.FindFault("ocean", 2, hasRightsId: true));
        Assert.StartsWith("titlekek_03 ", keys.FindFault("application", 3, hasRightsId: true).Cause);
        Assert.StartsWith("key_area_key_ocean_03 ", keys.FindFault("ocean", 3, hasRightsId: false).Cause);
    }

    private static DamagedDataException DriveFault() => DamagedDataException.Passing("the drive failed", "Try again.");

    private static BuiltNca Build(params SectionSpec[] sections) =>
        new NcaSpec { Type = NcaType.Data, Sections = sections, Ticket = TicketKind.Common }.Build();

    private static void AssertHasKey(BuiltNca nca, ContentArchive archive)
    {
        byte[] expected = new byte[16];
        byte[] actual = new byte[16];
        new XciMount.Crypto.AesCtr(nca.CtrKey).Transform(expected, 0, 0);
        archive.CtrCipher().Transform(actual, 0, 0);
        Assert.Equal(expected, actual);
    }

    private ContentArchive OpenNca(IStorage file, Func<string, IEnumerable<TicketKey>> findTickets)
    {
        KeyRing keys = new(KeysPath, titleKeysPath: null, findTickets);
        return new ContentArchive(file, NcaHeader.TryRead(file, keys.HeaderCipher), new NcaContext(keys, new SectorCache(0), Verify: true));
    }
}

namespace XciMount.EndToEnd.Mounts;

public sealed class PlainViewTests : MountTest
{
    private static readonly CardSpec s_blank = CardSpec.Of(Title.Entries) with { Certificate = false };

    [Fact]
    public void Library_ReadsAsOrdinaryFilesWithNoKeys()
    {
        NspSpec package = new([.. Title.Entries]);
        Directory.CreateDirectory(Box.At("shelf/digital"));
        (package with { Compression = NczSpec.Solid }).Build().Save(Box.At("shelf/digital/pack.nsz"));
        NszCardWriter.Write(Card, NczSpec.Block, keep: true).Save(Box.At("shelf/game.xcz"));
        Card.Data.SaveParts(1 << 20, part => Box.At($"shelf/other.xc{part}"));

        LiveMount mount = MountAt("mnt", "shelf", "--library", "--view", "plain", "--keys", "none.keys");
        AssertHolds("mnt", new Dictionary<string, byte[]>
        {
            ["digital/pack.nsp"] = package.Build().ToArray(),
            ["game.xci"] = s_blank.Build().ToArray(),
            ["other.xci"] = Card.ToArray(),
        });
        Assert.DoesNotContain("warning", mount.Stop());
    }

    [Fact]
    public void NoIntroCard_IsPaddedAndCanItselfBeVerified()
    {
        (s_blank with { KeyArea = true, Certificate = true }).Build().Save(Box.At("game.xci"));
        (s_blank with { Padding = 1 << 20 }).Build().Save(Box.At("start.xci"));
        Mount("-o", "view=no-intro");

        Assert.Equal("998244352", Sh("stat -c %s mnt/game.xci"));
        Sh("cmp -n $(stat -c %s start.xci) start.xci mnt/game.xci");
        Assert.Equal(" ff ff", Sh("tail -c 2 mnt/game.xci | od -An -tx1"));
        Box.XciMount("verify", "mnt/game.xci").Expect();
    }

    [Fact]
    public void ExtractAndInfo_GiveARebuiltCardAndSaySo()
    {
        BuiltImage card = new CardSpec([new("update", [new("firmware", new byte[9])]), s_blank.Partitions[^1]]).Build();
        NszCardWriter.Write(card, NczSpec.Solid, keep: false).Save(Box.At("lean.xcz"));

        Box.XciMount("extract", "--view", "plain", "lean.xcz", "out").Expect();
        Assert.DoesNotContain("warning", Box.XciMount("verify", "out/lean.xci").Expect().Error);
        Assert.Matches(@"Plain file +rebuilt[^\n]*\nLost +the certificate", Box.XciMount("info", "lean.xcz").Expect().Output);
        Assert.Contains("\"otherPartitions\"", Box.XciMount("info", "--json", "lean.xcz").Expect().Output);
    }
}

namespace XciMount.EndToEnd.Commands;

public sealed class SectionsViewTests : CommandTestBase
{
    [Fact]
    public void Ls_ShowsTheFlatFiles()
    {
        (CardSpec.Of(Title.Entries) with { KeyArea = true }).Build().Save(Box.At("full.xci"));

        Assert.Equal("certificate.bin\nheader.bin\nnormal\nsecure\nupdate\n", Run("ls --view sections game.xci").Expect().Output);
        Assert.Contains("key-area.bin", Lines(Run("ls --view sections full.xci").Expect().Output));
        Assert.Equal(
            "header.bin\nplaintext.nca\nromfs.bin\nsection0.bin\nsection1.bin\n",
            Run($"ls --view sections game.xci {Card.PathOf(Title.Base.Program)}").Expect().Output);
    }

    [Fact]
    public void Cat_GivesDecryptedAndPatchedBytes()
    {
        byte[] Cat(string path) => Run($"cat --view sections game.xci {path}").Expect().OutputBytes;
        string program = Card.PathOf(Title.Base.Program);

        Assert.Equal(Card.ToArray()[..0x200], Cat("header.bin"));
        Assert.Equal(Title.Base.Program.PlainHeader, Cat($"{program}/header.bin"));
        Assert.Equal(Title.Base.RomFs.Plain.ToArray(), Cat($"{program}/section1.bin"));
        Assert.Equal(Title.Updates[0].RomFs.FileSystem.ToArray(), Cat($"{Card.PathOf(Title.Updates[0].Program)}/romfs.bin"));
    }

    [Theory]
    [InlineData(3, SectionCipher.Ctr, TicketKind.None, false)]
    [InlineData(2, SectionCipher.Xts, TicketKind.None, false)]
    [InlineData(3, SectionCipher.Ctr, TicketKind.Common, true)]
    public void ExtractedPlaintextNca_IsReadAndVerifiedWithoutKeys(int format, SectionCipher cipher, TicketKind ticket, bool compressed)
    {
        SectionSpec romFs = SectionSpec.RomFs(Files) with { Cipher = cipher, Compression = compressed ? new() : null };
        BuiltNca nca = new NcaSpec { Type = NcaType.Data, FormatVersion = format, Ticket = ticket, Sections = [romFs] }.Build();
        new NspSpec(nca.Entries).Build().Save(Box.At("game.nsp"));
        string folder = $"out/{nca.Name}";

        Run("extract --view sections game.nsp out").Expect();
        File.Delete(Box.KeysPath);

        Assert.Equal(nca.RomFs.FileSystem.ToArray(), File.ReadAllBytes(Box.At($"{folder}/romfs.bin")));
        Assert.Equal(Files["big.bin"], Run($"cat {folder}/plaintext.nca romfs/big.bin").Expect().OutputBytes);
        Assert.Contains("good: dataBlocks of romfs", Run($"verify -v {folder}/plaintext.nca").Expect().Output);
    }

    [Fact]
    public void Extract_WritesNoFlatFileThatHoldsDamage()
    {
        SaveDamagedCard();
        string program = Card.PathOf(Title.Base.Program);

        Run($"extract --view sections bad.xci out {program}").Expect(5);

        Assert.Equal("header.bin\nsection0.bin\n", Box.Shell($"ls -A out/{program}").Output);
    }
}

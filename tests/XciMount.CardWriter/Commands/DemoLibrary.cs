namespace XciMount.CardWriter;

/// <summary>A small folder of dumps as people keep them: cards, updates and DLC in files of their own, one of them compressed.</summary>
public static class DemoLibrary
{
    public static void Write(string folder)
    {
        void Save(string path, BuiltImage image)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Join(folder, path))!);
            image.Save(Path.Join(folder, path));
        }

        BuiltTitle island = DemoCard.Title().Build();
        Save("Lantern Island/Lantern Island.xci", CardSpec.Of(island.Base.Entries).Build());
        Save("Lantern Island/update 1.1.0.nsp", new NspSpec(island.Updates[0].Entries).Build());
        Save("Lantern Island/winter.nsp", new NspSpec(island.Dlc[0].Entries).Build());

        BuiltTitle kites = Game(0x0100_DE31_0000_0000, "Paper Kites", updates: 2).Build();
        Save("Paper Kites.xcz", (CardSpec.Of(kites.Base.Entries) with { Compression = NczSpec.Block }).Build());
        Save("updates/Paper Kites 1.1.0.nsp", new NspSpec(kites.Updates[0].Entries).Build());
        Save("updates/Paper Kites 1.2.0.nsz", new NspSpec(kites.Updates[1].Entries) { Compression = NczSpec.Solid }.Build());

        Save("星の郵便屋.nsp", new NspSpec(Game(0x0100_DE32_0000_0000, "星の郵便屋", updates: 0).Build().Entries).Build());
    }

    private static TitleSpec Game(ulong id, string name, int updates)
    {
        FileSet Files(int release) => new()
        {
            { "readme.txt", $"This is {name} 1.{release}.0. It is made up, and so are its keys.\n" },
            { "data/world.bin", MadeUp.Compressible(200_000, (long)id) },
        };

        return new TitleSpec
        {
            Id = id,
            Name = name,
            Base = new ReleaseSpec(Files(0)),
            Updates = [.. Enumerable.Range(1, updates).Select(release => new ReleaseSpec(Files(release)))],
        };
    }
}

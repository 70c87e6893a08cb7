namespace XciMount.WineTests.Support;

/// <summary>A folder with a game, its update and the awkward card, under names that Windows finds hard.</summary>
internal static class AwkwardLibrary
{
    public const string Folder = "Bücherei";
    public const string TitleFolder = "Who%3F%3A 2 [0100CCCCDDDD0000]";

    public static BuiltTitle Title { get; } = new TitleSpec
    {
        Id = 0x0100_CCCC_DDDD_0000,
        Name = "Who?: 2",
        Base = new ReleaseSpec(new FileSet { { "CON", "old" }, { "Same.txt", "same" }, { "gone.", "gone" } }),
        Updates = [new ReleaseSpec(new FileSet { { "CON", "new" }, { "Same.txt", "same" }, { "a:b", "added" } })],
    }.Build();

    public static BuiltImage Card { get; } = CardSpec.Of(Title.Base.Entries).Build();

    public static void Save(Machine machine)
    {
        Directory.CreateDirectory(machine.At($"{Folder}/更新"));
        Card.Save(machine.At($"{Folder}/Who.xci"));
        new NspSpec(Title.Updates[0].Entries).Build().Save(machine.At($"{Folder}/更新/update.nsp"));

        // Unpacked, its name differs from the other card's only in case.
        (CardSpec.Of(AwkwardCard.Title.Entries) with { Compression = new NczSpec(16) }).Build().Save(machine.At($"{Folder}/who.xcz"));
    }
}

namespace XciMount.CardWriter;

/// <summary>A small card to look around in: a named title with an icon, an update with its ticket, and a DLC.</summary>
public static class DemoCard
{
    public static TitleSpec Title()
    {
        FileSet original = new()
        {
            { "readme.txt", "Welcome to Lantern Island 1.0.0.\nThis card, its content and its keys are all made up.\n" },
            { "levels/01-harbour.txt", "The ferry leaves you on a dark pier. Find some matches.\n" },
            { "levels/02-lighthouse.txt", "Two hundred steps lead up to a lamp that has gone out.\n" },
            { "text/en/greeting.txt", "Good evening, keeper.\n" },
            { "text/ja/greeting.txt", "こんばんは、灯台守さん。\n" },
            { "data/tides.csv", string.Concat(Enumerable.Range(0, 8760).Select(hour => $"{hour},{Math.Abs((hour % 12) - 6) * 40}\n")) },
        };
        FileSet updated = original
            .With("readme.txt", "Welcome to Lantern Island 1.1.0.\nThis card, its content and its keys are all made up.\n")
            .With("levels/03-caves.txt", "New in the update: low tide opens a way under the cliff.\n");
        return new TitleSpec
        {
            Id = 0x0100_DE30_0000_0000,
            Name = "Lantern Island",
            KeyGeneration = 11,
            Base = new ReleaseSpec(original) { Manual = new() { { "index.html", "<h1>Lantern Island</h1>\n<p>Mind the lamp.</p>\n" } } },
            Updates = [new ReleaseSpec(updated)],
            Dlc = [new DlcSpec(new() { { "levels/winter.txt", "The harbour has frozen over, and someone is walking across.\n" } })],
        };
    }

    public static BuiltImage Build() => CardSpec.Of(Title().Build().Entries).Build();
}

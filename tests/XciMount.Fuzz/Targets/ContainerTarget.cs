using XciMount.CardWriter;
using XciMount.Libraries;
using XciMount.Names;

namespace XciMount.Fuzz.Targets;

/// <summary>Card headers, HFS0 and PFS0, and the pairing of titles, through every view. The input is the image.</summary>
internal sealed class ContainerTarget(Workspace workspace) : Target
{
    public override IEnumerable<byte[]> Seeds()
    {
        ImageEntry[] files = [new("a.tik", new byte[0x300]), new("titles", "text"u8.ToArray()), new("titles", Array.Empty<byte>())];
        ImageEntry[] title = [.. new TitleSpec
        {
            Base = new(new() { { "a", "base" } }) { Nacp = new([new("A/B")]) { Icons = false } },
            Updates = [new(new() { { "a", "update" } }) { Ticket = TicketKind.None, Nacp = new([new("C")]) { Icons = false } }],
            Dlc = [new(new() { { "d", "dlc" } })],
            AdjustNca = nca => nca with { Sections = [.. nca.Sections.Select(Unhashed)] },
        }.Build().Entries.Select(entry => new ImageEntry(entry.Name, workspace.Decrypt(entry.Nca)))];

        yield return Card(CardSpec.Of(files));
        yield return Card(CardSpec.Of([title[2], files[0]]) with { KeyArea = true, SecondHeader = true, CompatibilityType = 1 });
        yield return NszCardWriter.Write(CardSpec.Of([new("a.ncz", new byte[9]), files[0]]).Build(), null, keep: true).ToArray();
        yield return new NspSpec(files).Build().ToArray();
        yield return new NspSpec(title).Build().ToArray();
    }

    public override bool Run(byte[] input)
    {
        ImageOptions options = workspace.Save(input) with { Verify = false, KeysAreOptional = true };
        return TreeWalk.Run(options with { View = View.Raw })
            && TreeWalk.Run(options with { View = View.NoIntro })
            && TreeWalk.Run(options) | TreeWalk.Run(options with { View = View.Titles, NameStyle = NameStyle.Windows });
    }

    private static SectionSpec? Unhashed(SectionSpec? section) => section is null ? null : section with { Hash = SectionHash.None };

    private static byte[] Card(CardSpec spec)
    {
        BuiltImage card = spec.Build();
        byte[] bytes = card.ToArray();

        // The 0xFF behind the certificate would be most of the seed.
        bytes.AsSpan(((int)card.HeaderOffset + 0x7200)..(int)card.RootHeader.Offset).Clear();
        return bytes;
    }
}

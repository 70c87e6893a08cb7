using CsCheck;
using XciMount.CardWriter;
using XciMount.Fuzz;
using XciMount.Libraries;
using XciMount.Tree;
using Extent = XciMount.CardWriter.Extent;

namespace XciMount.Tests.Robustness;

/// <summary>After any one byte of a card has changed, each read gives the original bytes or a typed error.</summary>
public sealed class ByteFlipTests : RobustnessTest
{
    // Whole blocks and parts of blocks take different paths.
    private const int PieceSize = 0x1300;

    private static readonly View[] s_views = [View.Card, View.Titles, View.Sections];

    public static TheoryData<CardKind> Kinds => [.. Enum.GetValues<CardKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void FlippedByte_IsNeverServedWhereAHashCovers(CardKind kind)
    {
        BuiltImage card = SampleTitle.Card(kind, SampleTitle.Of(kind).Build()).Build();
        Func<long, byte, int> flip = Flipper(card);
        int refusals = 0;
        ForAll(Offsets(card).Select(Gen.Byte[1, 255]), 150, (int)kind, drawn => refusals += flip(drawn.Item1, drawn.Item2));
        Assert.True(refusals > 0);
    }

    // The cipher spreads a flip over 16 bytes, so this tries every way in which one can spoil these headers.
    [Fact]
    public void EachDamagedBlockOfAProgramHeader_IsNeverServedWhereAHashCovers()
    {
        BuiltTitle title = SampleTitle.Of(CardKind.Sparse).Build();
        BuiltImage card = SampleTitle.Card(CardKind.Sparse, title).Build();
        Func<long, byte, int> flip = Flipper(card);
        Assert.All([title.Base.Program, title.Updates[0].Program], nca =>
            Assert.True(Enumerable.Range(0x20, 0x60).Sum(block => flip(card.OffsetOf(nca) + (block * 16), 1)) > 0));
    }

    // Anywhere at all, and with equal weight in each kind of structure.
    private static Gen<long> Offsets(BuiltImage card)
    {
        static Gen<long> In(IEnumerable<Extent> ranges) =>
            Gen.OneOf<long>([.. ranges.Select(range => Gen.Long[range.Offset, range.End - 1])]);

        PlacedEntry[] ncas = [.. card.Entries.Where(placed => placed.Entry.Nca is not null)];
        return Gen.OneOf(
            In([new(0, card.Data.Length), new(card.HeaderOffset + 0x100, 0x100), card.RootHeader]),
            In(card.Partitions.Select(partition => new Extent(partition.Offset, partition.HeaderSize))),
            In(ncas.Select(placed => new Extent(placed.Offset + 0x200, 0x140))),
            In(ncas.SelectMany(
                placed => SectionsOf(placed), (placed, section) => new Extent(placed.Offset + 0x400 + (0x200 * section.Index), 0x1A0))),
            In(ncas.Select(placed => new Extent(placed.Offset + 0xC00, Math.Min(placed.Entry.Data.Length - 0xC00, 0x3600)))),
            In(card.Entries.Select(placed => new Extent(placed.Offset, placed.Entry.Data.Length))));
    }

    private static IEnumerable<BuiltSection> SectionsOf(PlacedEntry placed) => placed.Entry.Nca?.Sections.OfType<BuiltSection>() ?? [];

    /// <summary>The ranges of a file that a hash is checked for. This is the list of what none covers.</summary>
    private static IEnumerable<Extent> Covered(BuiltImage card, string path, long size)
    {
        string name = Path.GetFileName(path);
        IEnumerable<BuiltSection> sections = card.Entries
            .Where(placed => path == $"{placed.Path}/{name}").SelectMany(SectionsOf).Where(section => section.Spec.Patch is null);
        return name switch
        {
            "card.json" or "nca.json" or "title.json" or "header.bin" or "certificate.bin" or "key-area.bin" => [],
            _ when Path.GetExtension(name) is ".tik" or ".cert" => [],
            "plaintext.nca" => sections.Where(section => section.Spec.Sparse is null)
                .SelectMany(section => section.Levels, (section, level) => level with { Offset = section.Offset + level.Offset }),
            _ when name.StartsWith("section", StringComparison.Ordinal) =>
                sections.Where(section => name == $"section{section.Index}.bin").SelectMany(section => section.Levels),
            _ => [new Extent(0, size)],
        };
    }

    private static int Compare(ImageTree tree, View view, BuiltImage card, long flipped, Dictionary<string, byte[]> originals)
    {
        PlacedEntry? hit = card.Entries.FirstOrDefault(
            placed => flipped >= placed.Offset && flipped < placed.Offset + placed.Entry.Data.Length);

        // A changed partition table can give one NCA another's name. An update that has lost its CNMT leaves the base on
        // show, and one that has lost its control data the base's icon: both with a warning.
        NcaType? lost = view == View.Titles && tree.Problems.Count > 0 ? hit?.Entry.Nca?.Spec.Type : null;
        int refusals = 0;
        foreach ((string path, Node file) in FilesOf(tree).Where(file => originals.ContainsKey(file.Path)))
        {
            bool isIcon = path.EndsWith("/icon.jpg", StringComparison.Ordinal);
            string name = isIcon ? "icon_AmericanEnglish.dat" : Path.GetFileName(path);
            bool mayMove = hit is null || lost == NcaType.Meta || (lost == NcaType.Control && isIcon);
            string[] candidates = [path, .. originals.Keys.Where(other => mayMove && Path.GetFileName(other) == name)];
            foreach (Extent piece in Pieces(Math.Min(file.Size, originals[path].Length)))
            {
                byte[] bytes = new byte[piece.Size];
                if (!Expect.TypedErrors(() => tree.Read(file.Id, piece.Offset, bytes)))
                {
                    refusals++;
                    continue;
                }

                Assert.True(candidates.Any(other => Matches(bytes, piece, originals[other], Covered(card, other, originals[other].Length))),
                    $"{path} has wrong bytes in {piece}, after a flip at {flipped - hit?.Offset:X} of {hit?.Path}");
            }
        }

        return refusals;
    }

    private static bool Matches(byte[] bytes, Extent piece, byte[] original, IEnumerable<Extent> covered) =>
        (piece.End <= original.Length && bytes.AsSpan().SequenceEqual(original.AsSpan((int)piece.Offset, bytes.Length)))
        || covered.All(range =>
        {
            (int from, int to) = ((int)Math.Max(range.Offset, piece.Offset), (int)Math.Min(range.End, piece.End));
            return from >= to || bytes.AsSpan(from - (int)piece.Offset, to - from).SequenceEqual(original.AsSpan(from..to));
        });

    private static IEnumerable<Extent> Pieces(long size)
    {
        for (long offset = 0; offset < size; offset += PieceSize)
        {
            yield return new Extent(offset, Math.Min(PieceSize, size - offset));
        }
    }

    /// <summary>Gives a function that flips bits at an offset, checks every view, and counts the reads that were refused.</summary>
    private Func<long, byte, int> Flipper(BuiltImage card)
    {
        byte[] image = card.ToArray();
        Dictionary<View, Dictionary<string, byte[]>> originals = s_views.ToDictionary(view => view, view => Snapshot(card, view));
        Assert.All(card.ExpectedFiles(), file => Assert.Equal(file.Value, originals[View.Card][file.Key]));
        return (offset, bits) =>
        {
            byte[] damaged = [.. image];
            damaged[offset] ^= bits;
            ImageOptions options = Workspace.Save(damaged);
            int refusals = 0;
            foreach (View view in s_views)
            {
                Expect.TypedErrors(() =>
                {
                    using ImageTree tree = ImageTree.Open(options with { View = view });
                    refusals += Compare(tree, view, card, offset, originals[view]);
                });
            }

            return refusals;
        };
    }

    // The pieces in a sparse hole stay zero.
    private Dictionary<string, byte[]> Snapshot(BuiltImage card, View view)
    {
        using ImageTree tree = Open(card, view);
        Assert.Empty(tree.Problems);
        return FilesOf(tree).ToDictionary(file => file.Path, file =>
        {
            byte[] bytes = new byte[file.Node.Size];
            foreach (Extent piece in Pieces(bytes.Length))
            {
                Expect.TypedErrors(() => tree.Read(file.Node.Id, piece.Offset, bytes.AsSpan((int)piece.Offset, (int)piece.Size)));
            }

            return bytes;
        });
    }
}

using System.Text.Json;
using CsCheck;
using XciMount.CardWriter;
using XciMount.Extraction;
using XciMount.Fuzz;
using XciMount.Jobs;
using XciMount.Libraries;
using XciMount.Names;
using XciMount.Reports;
using XciMount.Tree;
using XciMount.Verification;

namespace XciMount.Tests.Robustness;

/// <summary>Structures are changed before they are hashed and encrypted, so that the parsers behind the hashes meet them.</summary>
public sealed class MutationTests : RobustnessTest
{
    // A compression table can honestly describe a terabyte of zeros.
    private const long LargestExtraction = 16 << 20;

    private static readonly Dictionary<string, Func<Action<byte[]>, CardSpec>> s_structures = new()
    {
        ["card header"] = change => Card(CardKind.Plain) with { MutateHeader = change, SecondHeader = true },
        ["root partition"] = change => Card(CardKind.Plain) with { MutateRootHeader = change },
        ["secure partition"] = change => new([Card(CardKind.Patched).Partitions[^1] with { MutateHeader = change }]),
        ["NCA header"] = change =>
            WithNcas(CardKind.Patched, nca => nca with { MutateHeader = bytes => ChangePart(bytes, 0x200..0x280, change) }),
        ["ticket"] = change => WithNcas(CardKind.Patched, nca => nca with { MutateTicket = change }),
        ["plain section header"] = change => WithSections(CardKind.Plain, section => section with { MutateHeader = change }),
        ["sparse or patch header"] = change => WithRomFs(CardKind.Sparse, section => section with { MutateHeader = change }),
        ["compressed header"] = change => WithRomFs(CardKind.Compressed, section => section with { MutateHeader = change }),
        ["PFS0"] = change => WithSections(
            CardKind.Plain, section => section.Format == SectionFormat.RomFs
                ? section
                : section with { MutateFileSystem = bytes => ChangePart(bytes, ..0x60, change) }),
        ["RomFS header"] = change =>
            WithSections(CardKind.Plain, section => section with { MutateFileSystem = bytes => ChangePart(bytes, ..0x50, change) }),
        ["RomFS tables"] = change =>
            WithRomFs(CardKind.Plain, section => section with { MutateFileSystem = bytes => ChangePart(bytes, ^0x120.., change) }),
        ["relocation table"] = change => WithRomFs(
            CardKind.Patched, section =>
                section.Patch is null ? section : section with { Patch = section.Patch with { MutateRelocationTable = change } }),
        ["subsection table"] = change => WithRomFs(
            CardKind.Patched, section =>
                section.Patch is null ? section : section with { Patch = section.Patch with { MutateSubsectionTable = change } }),
        ["sparse table"] = change => WithRomFs(
            CardKind.Sparse, section =>
                section.Sparse is null ? section : section with { Sparse = section.Sparse with { MutateTable = change } }),
        ["compression table"] = change => WithRomFs(
            CardKind.Compressed, section => section with { Compression = section.Compression with { MutateTable = change } }),
        ["LZ4 data"] = change =>
            WithRomFs(CardKind.Compressed, section => section with { Compression = section.Compression with { MutateData = change } }),
        ["CNMT"] = change => Card(CardKind.Patched, title => title with { AdjustCnmt = cnmt => cnmt with { Mutate = change } }),
        ["NACP"] = change => WithNacp(new([new("Some name")]) { Mutate = change }),
        ["deflated NACP"] = change => WithNacp(new([new("Some name")]) { Mutate = change, Deflated = true }),
        ["NCZ sections"] = change => Card(CardKind.Patched) with { Compression = NczSpec.Solid with { MutateSectionTable = change } },
        ["NCZ blocks"] = change => Card(CardKind.Plain) with { Compression = NczSpec.Block with { MutateBlockTable = change } },
        ["Zstandard blocks"] = change => Card(CardKind.Plain) with { Compression = NczSpec.Block with { MutateData = change } },
        ["Zstandard stream"] = change => Card(CardKind.Plain) with { Compression = NczSpec.Solid with { MutateData = change } },
    };

    private static readonly Gen<Mutation> s_mutation = Gen.Select(
        Gen.Int[0, 1 << 20],
        Gen.Int[0, 3].Select(log => 1 << log),
        Gen.OneOf(Gen.Long[-2, 0x40], Gen.Int[0, 63].Select(Gen.Long[-1, 0], (bit, less) => (1L << bit) + less), Gen.Long),
        Gen.Bool,
        (place, width, value, isAdded) => new Mutation(place, width, value, isAdded));

    public static TheoryData<string> Structures => [.. s_structures.Keys];

    [Theory]
    [MemberData(nameof(Structures))]
    public void MutatedStructure_GivesOnlyTypedErrorsAndFitNames(string structure)
    {
        int opened = 0;
        ForAll(s_mutation.Array[1, 3].Select(Gen.Enum<NameStyle>(), Gen.Bool), 12, structure.Sum(letter => letter), drawn =>
        {
            (Mutation[] mutations, NameStyle style, bool verify) = drawn;
            CardSpec card = s_structures[structure](bytes => Array.ForEach(mutations, mutation => mutation.Apply(bytes)));
            ImageOptions options = Workspace.Save(card.Build().ToArray()) with { NameStyle = style, Verify = verify };
            opened += Enum.GetValues<View>().Count(view => TreeWalk.Run(options with { View = view }));

            // Only a guard against hangs.
            using CancellationTokenSource patience = new(TimeSpan.FromSeconds(30));
            Expect.TypedErrors(
                () => JsonDocument.Parse(Json.Write(Verifier.Verify(options, new WorkProgress(), patience.Token))).Dispose());
            Expect.TypedErrors(() => Extract(options, patience.Token));
        });
        Assert.True(opened > 0);
    }

    private static CardSpec Card(CardKind kind, Func<TitleSpec, TitleSpec>? adjust = null) =>
        SampleTitle.Card(kind, (adjust?.Invoke(SampleTitle.Of(kind)) ?? SampleTitle.Of(kind)).Build());

    private static CardSpec WithNacp(NacpSpec nacp) => Card(CardKind.Plain, title => title with { Base = title.Base with { Nacp = nacp } });

    // The sound Meta NCAs let the titles be built around the others.
    private static CardSpec WithNcas(CardKind kind, Func<NcaSpec, NcaSpec> adjust) => Card(kind, title => title with
    {
        AdjustNca = nca => SampleTitle.WithSmallBlocks(nca is { Type: NcaType.Meta, TitleId: NcaSpec.DefaultTitleId } ? nca : adjust(nca)),
    });

    private static CardSpec WithSections(CardKind kind, Func<SectionSpec, SectionSpec> adjust) =>
        WithNcas(kind, nca => nca with { Sections = [.. nca.Sections.Select(section => section is null ? null : adjust(section))] });

    private static CardSpec WithRomFs(CardKind kind, Func<SectionSpec, SectionSpec> adjust) =>
        WithNcas(kind, nca => nca.Type != NcaType.Program ? nca : nca with { Sections = [nca.Sections[0], adjust(nca.Sections[1])] });

    private static void ChangePart(byte[] bytes, Range range, Action<byte[]> change)
    {
        byte[] part = bytes[range];
        change(part);
        part.CopyTo(bytes.AsSpan(range));
    }

    private void Extract(ImageOptions options, CancellationToken cancellation)
    {
        using ImageTree tree = ImageTree.Open(options);
        if (FilesOf(tree).Sum(file => (double)file.Node.Size) <= LargestExtraction)
        {
            DirectoryInfo parent = Directory.CreateDirectory(Path.Join(Workspace.Folder, "extracted"));
            ExtractResult result = Extractor.Extract(
                tree, new ExtractRequest(Path.Join(parent.FullName, "top")), new WorkProgress(), cancellation);
            Assert.Empty(result.Unwritten);
            Assert.Single(parent.GetFileSystemInfos());
            parent.Delete(recursive: true);
        }
    }

    private sealed record Mutation(int Place, int Width, long Value, bool IsAdded)
    {
        // Only near bytes that are in use: most of a table is padding.
        public void Apply(byte[] bytes)
        {
            int[] places = [.. Enumerable.Range(0, bytes.Length / Width).Select(index => index * Width)
                .Where(at => at == 0 || bytes.AsSpan(Math.Max(at - 8, 0)..Math.Min(at + 16, bytes.Length)).ContainsAnyExcept((byte)0))];
            Span<byte> field = bytes.AsSpan(places[Place % places.Length], Width);
            byte[] old = [.. field, .. new byte[8]];
            BitConverter.GetBytes(Value + (IsAdded ? BitConverter.ToInt64(old) : 0)).AsSpan(0, Width).CopyTo(field);
        }
    }
}

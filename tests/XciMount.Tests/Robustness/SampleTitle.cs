using XciMount.CardWriter;

namespace XciMount.Tests.Robustness;

public enum CardKind
{
    Plain,
    Patched,
    Sparse,
    Compressed,
    BlockXcz,
    SolidXcz,
}

/// <summary>Small titles with every layer, and with blocks so small that little of them is padding.</summary>
internal static class SampleTitle
{
    public static FileSet Files { get; } = new()
    {
        { "kept.bin", MadeUp.Compressible(0x2100, 1) }, { "changed.bin", MadeUp.Compressible(0x2100, 2) }, { "a/b/c.txt", "deep" },
        { "a/empty", "" },
    };

    public static TitleSpec Of(CardKind kind)
    {
        ReleaseSpec release = new(Files)
        {
            Logo = new() { { "logo.png", MadeUp.Bytes(0x123) } },
            Compression = kind == CardKind.Compressed ? new() { BlockSize = 0x800 } : null,
            Patch = new() { EntrySize = 0x400, SubsectionSize = 0x400 },
        };
        return new TitleSpec
        {
            Base = release with { Sparse = kind == CardKind.Sparse ? new() { HoleFiles = ["changed.bin"], EntrySize = 0x400 } : null },
            Updates = kind == CardKind.Plain ? [] : [release with { RomFs = Files.With("changed.bin", MadeUp.Compressible(0x2100, 3)) }],
            Dlc = [new(new() { { "dlc.txt", "more" } })],
            AdjustNca = WithSmallBlocks,
        };
    }

    public static CardSpec Card(CardKind kind, BuiltTitle title) => CardSpec.Of(title.Entries) with
    {
        KeyArea = kind == CardKind.Plain,
        Compression = kind switch { CardKind.BlockXcz => NczSpec.Block, CardKind.SolidXcz => NczSpec.Solid, _ => null },
    };

    public static NcaSpec WithSmallBlocks(NcaSpec nca) => nca with
    {
        Sections = [.. nca.Sections.Select(
            section => section is null ? null : section with { BlockSize = 0x100, LevelBlockSizes = [0x100, 0x200, 0x400] })],
    };
}

using XciMount.CardWriter;

namespace XciMount.Tests.Support;

internal static class Samples
{
    /// <summary>The folder of a <see cref="TitleSpec"/> that keeps its default name and ID.</summary>
    public const string TitleFolder = "Test Title [0100AAAABBBB0000]";

    /// <summary>Noise, repeats and zeros, so that compression uses each of its three kinds of run.</summary>
    public static byte[] Mixed(int seed) =>
        [.. MadeUp.Bytes(70_001, seed), .. MadeUp.Compressible(140_003, seed), .. new byte[40_000], .. MadeUp.Bytes(999, ~seed)];

    /// <summary>Fits a PFS0 as well as a RomFS.</summary>
    public static FileSet Flat(int seed = 1) => new() { { "small", $"Small file {seed}.\n" }, { "empty", "" }, { "mixed", Mixed(seed) } };

    public static FileSet One(string text) => new() { { "file", text } };

    /// <summary>An NCA of one section, which shows as romfs or section0.</summary>
    public static NcaSpec DataNca(SectionSpec section) => new() { Type = NcaType.Data, Sections = [section] };

    public static BuiltImage Card(params IEnumerable<ImageEntry> entries) => CardSpec.Of(entries).Build();

    public static BuiltImage Package(params IEnumerable<ImageEntry> entries) => new NspSpec([.. entries]).Build();

    /// <summary>A base, an update with a ticket, and a DLC.</summary>
    public static TitleSpec Game() => new()
    {
        Base = new ReleaseSpec(Flat()) { Logo = One("logo"), Manual = One("manual"), Legal = One("legal") },
        Updates = [new ReleaseSpec(Flat().With("small", "Small file 2.\n").With("new/file", "Added."))],
        Dlc = [new DlcSpec(One("dlc"))],
    };

    /// <summary>The image with one bit changed at each offset.</summary>
    public static byte[] Damaged(this BuiltImage image, params long[] offsets)
    {
        byte[] bytes = image.ToArray();
        Array.ForEach(offsets, offset => bytes[offset] ^= 1);
        return bytes;
    }
}

using System.Text.RegularExpressions;

namespace XciMount.Tests.Architecture;

/// <summary>Pins the layers of docs/architecture.md. It reads the source, since the compiler leaves no trace of a constant's use.</summary>
public sealed partial class DependencyTests
{
    // A folder or project may use only those that stand in earlier rows.
    private static readonly string[][] s_layers =
    [
        ["Faults", "Names", "Crypto", "Jobs"],
        ["Storage"],
        ["Sources"],
        ["Keys"],
        ["Formats"],
        ["Images"],
        ["Titles", "Forms"],
        ["Libraries", "Dats"],
        ["Reports"],
        ["Tree"],
        ["Mounting", "Comparison"],
        ["Extraction", "Verification", "Fuse", "WinFsp"],
        ["Shell"],
        ["Cli"],
    ];

    private static readonly string[] s_frontEnds = ["Fuse", "WinFsp", "Shell", "Cli"];
    private static readonly string[] s_nativeFolders = ["XciMount/Sources/Native", "XciMount/Storage/Native"];
    private static readonly string[] s_publicFolders =
        ["Faults", "Names", "Jobs", "Libraries", "Dats", "Reports", "Tree", "Mounting", "Comparison", "Extraction", "Verification"];

    private static string Source { get; } = Path.Join(Checkout.Root, "src");

    [Fact]
    public void EachFolder_UsesOnlyLowerLayers()
    {
        Assert.Equal(s_layers.SelectMany(layer => layer).Order(), Files().Select(file => file.Part).Distinct().Order());
        Assert.Empty(Uses().Where(use => LayerOf(use.Used) >= LayerOf(use.Part)).Select(use => $"{use.File} uses {use.Used}").ToList());
    }

    [Fact]
    public void FrontEnds_SeeNoFormatOrKey()
    {
        var uses = Uses().Where(use => s_frontEnds.Contains(use.Part)).ToList();
        Assert.Contains(uses, use => use.Used == "Tree");
        Assert.All(uses, use => Assert.Contains(use.Used, s_publicFolders.Concat(s_frontEnds)));
    }

    [Fact]
    public void Library_HasNoConsole_AndNativeCallsOnlyForFilesAndMemory() => Assert.All(
        Files().Where(file =>
            !s_frontEnds.Contains(file.Part) && !s_nativeFolders.Contains(Path.GetDirectoryName(file.Path))),
        file => Assert.DoesNotMatch(@"\bConsole\.|LibraryImport|DllImport", file.Text));

    [Fact]
    public void CardWriter_SharesNoCodeWithTheProduct() => Assert.DoesNotContain(
        typeof(CardWriter.TestKeys).Assembly.GetReferencedAssemblies(),
        assembly => assembly.Name.StartsWith("XciMount", StringComparison.OrdinalIgnoreCase));

    private static int LayerOf(string part) => Array.FindIndex(s_layers, layer => layer.Contains(part));

    private static IEnumerable<(string Part, string Path, string Text)> Files() =>
        Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories).Select(path =>
        {
            string relative = Path.GetRelativePath(Source, path);
            string[] names = relative.Split(Path.DirectorySeparatorChar);
            return (names[0] == "XciMount" ? names[1] : names[0]["XciMount.".Length..], relative, File.ReadAllText(path));
        });

    private static IEnumerable<(string Part, string File, string Used)> Uses() => Files().SelectMany(file => Mention().Matches(file.Text)
        .Select(mention => mention.Groups["part"].Value)
        .Where(used => used != file.Part && LayerOf(used) >= 0)
        .Select(used => (file.Part, file.Path, used)));

    [GeneratedRegex(@"\bXciMount\.(?<part>\w+)")]
    private static partial Regex Mention();
}

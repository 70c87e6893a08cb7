using XciMount.Images;
using XciMount.Names;

namespace XciMount.Libraries;

/// <summary>Images are told by content. A name only decides whether a file that is none is worth a word.</summary>
internal static class ImageNames
{
    private static readonly char[] s_digits = [.. "0123456789"];
    private static readonly string[] s_extensions = [".xci", ".xcz", ".nsp", ".nsz", ".nca", ".ncz"];
    private static readonly string[] s_partExtensions = [".xc", ".ns"];

    /// <summary>As game.xci, game.xc0, game.xci.00 and game.xci/00 do.</summary>
    public static bool ClaimsToBeImage(string path)
    {
        string stem = path.TrimEnd(s_digits);
        return stem.Length == path.Length
            ? EndsInAny(path, s_extensions)
            : EndsInAny(stem, s_partExtensions) || EndsInAny(stem.TrimEnd('.', '/'), s_extensions);
    }

    /// <summary>
    /// For a set that has its first part and a gap. Bare numbers have no name that could say otherwise.
    /// </summary>
    public static bool MayBeSplitDump(string path) => !TreePath.Name(path).Contains('.') || ClaimsToBeImage(path);

    private static bool EndsInAny(string path, string[] extensions) =>
        extensions.Any(extension => ImageEntry.HasExtension(path, extension));
}

using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Card;

namespace XciMount.Forms;

/// <summary>
/// Finds the first page of a card's key area, which dumpers save beside a dump that leaves the area out.
/// </summary>
internal static class InitialData
{
    private const int Size = 0x200;

    // A folder may hold thousands of cards, and the right side file is named much like its dump.
    private const int MostFilesTried = 16;

    private static readonly EnumerationOptions s_anyCase = new() { MatchCasing = MatchCasing.CaseInsensitive };

    /// <param name="path">The dump's file, its first part, or its folder.</param>
    public static byte[]? Find(Gamecard card, string path) =>
        card.InitialData
        ?? SideFiles(path).Select(TryRead).FirstOrDefault(data => data is not null && Belongs(data, card.Header));

    // A newer card's header has zeros for the hash, which leaves the package ID.
    private static bool Belongs(byte[] data, CardHeader header) => header.HasInitialDataHash
        ? Digest.Matches(data, header.InitialDataHash)
        : data.AsSpan().StartsWith(header.PackageId);

    private static string[] SideFiles(string path)
    {
        try
        {
            string dump = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

            // A part that is named by its number alone lies in a folder that stands for the dump.
            if (Path.GetFileName(dump).All(char.IsAsciiDigit))
            {
                dump = Path.GetDirectoryName(dump) ?? dump;
            }

            return [.. Directory.EnumerateFiles(Path.GetDirectoryName(dump) ?? dump, "*Initial Data*.bin", s_anyCase)
                .OrderByDescending(file => file.AsSpan().CommonPrefixLength(dump))
                .Take(MostFilesTried)];
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return [];
        }
    }

    private static byte[]? TryRead(string path)
    {
        try
        {
            FileInfo file = new(path);
            file = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
            return file.Length == Size ? File.ReadAllBytes(path) : null;
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            return null;
        }
    }
}

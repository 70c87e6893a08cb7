using System.Buffers;
using System.Text;

namespace XciMount.WinFsp;

/// <summary>The \server\share of a network volume. Explorer shows the share where a disk has its label.</summary>
internal static class NetworkName
{
    private const int LongestShare = 80;

    private static readonly SearchValues<char> s_forbidden = SearchValues.Create("\"/\\[]:|<>+=;,*?");

    /// <summary>
    /// Each process is a server of its own. The driver finds a volume by this name and ignores case in doing so, so two
    /// images of like names on one server could be served for each other.
    /// </summary>
    public static string Of(string label, int processId)
    {
        StringBuilder allowed = new();
        foreach (Rune rune in label.EnumerateRunes())
        {
            if (allowed.Length + rune.Utf16SequenceLength > LongestShare)
            {
                break;
            }

            bool isForbidden = Rune.IsControl(rune) || (rune.IsAscii && s_forbidden.Contains((char)rune.Value));
            allowed.Append(isForbidden ? " " : rune.ToString());
        }

        string[] words = allowed.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string share = string.Join(' ', words).TrimEnd('.', ' ');
        return $@"\XciMount-{processId}\{(share.Length > 0 ? share : "Game")}";
    }
}

namespace XciMount.Names;

/// <summary>Sorts as sort does in the C locale. UTF-16 order would put emoji before full-width letters.</summary>
internal sealed class Utf8Order : IComparer<string>
{
    public static Utf8Order Instance { get; } = new();

    public int Compare(string? x, string? y)
    {
        static int Rank(char unit) => char.IsSurrogate(unit) ? unit + char.MaxValue : unit;

        ReadOnlySpan<char> left = x;
        ReadOnlySpan<char> right = y;
        int common = left.CommonPrefixLength(right);
        bool isOnePrefix = common == left.Length || common == right.Length;
        return isOnePrefix ? left.Length - right.Length : Rank(left[common]) - Rank(right[common]);
    }
}

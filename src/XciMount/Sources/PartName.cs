namespace XciMount.Sources;

/// <summary>
/// A name that ends in a part number: game.xc0, game.ns0, game.xci.00, game.xci.001 or plain 00 or 0.
/// </summary>
internal sealed record PartName(string Name, string Stem, int Number)
{
    private const int MostDigits = 6;

    /// <summary>
    /// Equal for the parts of one dump. Only the extension may differ in case: Game.xc0 and game.xc0 can be two.
    /// </summary>
    public string Set => Path.GetFileNameWithoutExtension(Stem) + Extension.ToUpperInvariant();

    private string Extension => Stem[Math.Max(Stem.LastIndexOf('.'), 0)..];

    private int Digits => Name.Length - Stem.Length;

    /// <summary>Archivers count .001 from one; dumpers count from zero.</summary>
    public int FirstNumber => Stem.EndsWith('.') && Digits >= 3 ? 1 : 0;

    public static PartName? Parse(string name)
    {
        string stem = name[..(name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1)];
        int digits = name.Length - stem.Length;
        bool isLettered = stem.EndsWith(".xc", StringComparison.OrdinalIgnoreCase)
            || stem.EndsWith(".ns", StringComparison.OrdinalIgnoreCase);
        bool hasEnoughDigits = isLettered || stem.Length == 0 ? digits >= 1 : stem.EndsWith('.') && digits >= 2;
        bool isPart = hasEnoughDigits && digits <= MostDigits;
        return isPart ? new PartName(name, stem, int.Parse(name.AsSpan(stem.Length))) : null;
    }

    /// <summary>The parts among the names of one folder.</summary>
    public static List<PartName> Among(IReadOnlyCollection<string> names)
    {
        // A lone digit is too common a name to trust, unless the folder's parts start from a lone 0.
        bool countsFromDigit = names.Contains("0") && !names.Contains("00");

        // macOS leaves a ._game.xc0 beside each file on a memory card.
        return [.. names
            .Where(name => !name.StartsWith("._", StringComparison.Ordinal) && (name.Length > 1 || countsFromDigit))
            .Select(Parse)
            .OfType<PartName>()];
    }

    public string WithNumber(int number)
    {
        bool isPadded = Name[Stem.Length] == '0';
        return Stem + number.ToString().PadLeft(isPadded ? Digits : 1, '0');
    }
}

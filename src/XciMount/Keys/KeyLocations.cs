using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>Where the key files are looked for.</summary>
internal static class KeyLocations
{
    private const string KeysName = "prod.keys";
    private const string TitleKeysName = "title.keys";

    /// <summary>The place that most tools share.</summary>
    public static string UsualPlace => Path.Join(HomeFolders.Own, ".switch", KeysName);

    /// <summary>The key file that is read when none is given.</summary>
    public static string? FindKeys() => DefaultPlaces().FirstOrDefault(Path.Exists);

    /// <exception cref="KeyException">There is no key file, or it cannot be read.</exception>
    public static KeyFile LoadKeys(string? given) => KeyFile.Load(given ?? FindKeys() ?? throw new KeyException(
        $"no key file was found in {string.Join(", ", DefaultPlaces())}",
        "Name the prod.keys of your own console with --keys FILE, or use --view raw, which needs no keys."));

    /// <summary>The list beside the key file, or else those of the default places.</summary>
    public static IEnumerable<string> FindTitleKeys(string? keysPath) =>
        keysPath is not null && File.Exists(TitleKeysBeside(keysPath))
            ? [TitleKeysBeside(keysPath)]
            : DefaultPlaces().Select(TitleKeysBeside).Distinct().Where(File.Exists);

    /// <summary>Where a first list would be found.</summary>
    public static string PlaceForTitleKeys(string? keysPath) =>
        TitleKeysBeside(keysPath is null || KeyText.NamesDescriptor(keysPath) ? UsualPlace : keysPath);

    private static string TitleKeysBeside(string keysPath) => Path.Join(Path.GetDirectoryName(keysPath), TitleKeysName);

    private static IEnumerable<string> DefaultPlaces()
    {
        string?[] places =
        [
            HomeFolders.Variable("XCIMOUNT_KEYS"),
            .. PlacesIn(HomeFolders.Own, HomeFolders.Variable("XDG_CONFIG_HOME")),
            .. HomeFolders.OfSudoCaller is { } caller ? PlacesIn(caller, configHome: null) : [],
            Path.Join(ProgramFolder(AppContext.BaseDirectory), KeysName),
        ];
        return places.OfType<string>().Distinct();
    }

    private static string[] PlacesIn(string home, string? configHome) =>
    [
        Path.Join(home, ".switch", KeysName),
        Path.Join(home, ".switch", "keys.txt"),
        Path.Join(configHome ?? Path.Join(home, ".config"), "xcimount", KeysName),
    ];

    /// <summary>
    /// The folder of the program that the user started, which may have handed over to a build below it.
    /// </summary>
    internal static string ProgramFolder(string running)
    {
        string folder = Path.TrimEndingDirectorySeparator(running);
        return Path.GetFileName(folder) == "x86-64-v4" ? Path.GetDirectoryName(folder) ?? folder : folder;
    }
}

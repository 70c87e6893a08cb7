using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>Where the key files are looked for.</summary>
internal static class KeyLocations
{
    /// <exception cref="KeyException">There is no key file, or it cannot be read.</exception>
    public static KeyFile LoadKeys(string? given)
    {
        string[] places = [.. DefaultPlaces()];
        return KeyFile.Load(given ?? places.FirstOrDefault(Path.Exists) ?? throw new KeyException(
            $"no key file was found in {string.Join(", ", places)}",
            "Name the prod.keys of your own console with --keys FILE, or use --view raw, which needs no keys."));
    }

    public static string TitleKeysBeside(KeyFile keys) => Path.Join(Path.GetDirectoryName(keys.Path), "title.keys");

    private static IEnumerable<string> DefaultPlaces()
    {
        if (Variable("XCIMOUNT_KEYS") is { } named)
        {
            yield return named;
        }

        string home = (OperatingSystem.IsWindows() ? Variable("USERPROFILE") : null)
            ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        yield return Path.Join(home, ".switch", "prod.keys");
        yield return Path.Join(home, ".switch", "keys.txt");
        yield return Path.Join(Variable("XDG_CONFIG_HOME") ?? Path.Join(home, ".config"), "xcimount", "prod.keys");
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}

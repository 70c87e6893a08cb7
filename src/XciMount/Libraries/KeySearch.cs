using XciMount.Keys;

namespace XciMount.Libraries;

/// <summary>What a front end needs to help a newcomer to a key file. No key is read.</summary>
public static class KeySearch
{
    /// <summary>Where a key file is best kept: <c>.switch/prod.keys</c> in the user's home.</summary>
    public static string UsualPlace => KeyLocations.UsualPlace;

    /// <summary>The key file that is read when none is named, or null if no default place holds one.</summary>
    public static string? Find() => KeyLocations.FindKeys();
}

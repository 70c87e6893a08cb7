using XciMount.Crypto;
using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>The key files of one run, loaded when a key is first needed.</summary>
internal sealed class KeyRing
{
    private readonly Lazy<KeySet> _keys;
    private readonly Lazy<AesXts> _headerCipher;

    /// <exception cref="KeyException"><paramref name="titleKeysPath"/> cannot be read.</exception>
    public KeyRing(string? keysPath, string? titleKeysPath)
    {
        _keys = new(() => new KeySet(KeyLocations.LoadKeys(keysPath)));
        _headerCipher = new(() => new AesXts(Keys.HeaderKey()));
        TitleKeys = new TitleKeys(titleKeysPath, () => KeyLocations.TitleKeysBeside(Keys.File));
    }

    /// <exception cref="KeyException">There is no readable key file.</exception>
    public KeySet Keys => _keys.Value;

    /// <summary>For the keys that a sound image can do without.</summary>
    public KeySet? OptionalKeys
    {
        get
        {
            try
            {
                return Keys;
            }
            catch (KeyException)
            {
                return null;
            }
        }
    }

    public TitleKeys TitleKeys { get; }

    public AesXts HeaderCipher() => _headerCipher.Value;
}

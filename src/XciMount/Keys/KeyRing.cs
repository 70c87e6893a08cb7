using XciMount.Crypto;
using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>The key files of one run, loaded when a key is first needed.</summary>
internal sealed class KeyRing
{
    private readonly Lazy<KeySet> _keys;
    private readonly Lazy<AesXts> _headerCipher;

    /// <param name="findTickets">From a rights ID to its tickets. It may throw an <see cref="ImageException"/>.</param>
    /// <exception cref="KeyException"><paramref name="titleKeysPath"/> cannot be read.</exception>
    public KeyRing(string? keysPath, string? titleKeysPath, Func<string, IEnumerable<TicketKey>>? findTickets = null)
    {
        _keys = new(() => new KeySet(KeyLocations.LoadKeys(keysPath)));
        _headerCipher = new(() => new AesXts(Keys.HeaderKey()));

        // Now, since a daemon leaves the current folder before it needs the title keys beside the file.
        string? keyFile = (keysPath ?? KeyLocations.FindKeys()) is { Length: > 0 } path ? Path.GetFullPath(path) : null;
        TitleKeys = new TitleKeys(titleKeysPath, keyFile, findTickets);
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

    /// <summary>Why the key file cannot open an NCA with this header, title key aside. No image is read.</summary>
    /// <param name="keyAreaKeyKind">
    /// Null for an index that no key has, which is damage and no fault of the keys.
    /// </param>
    public KeyException? FindFault(string? keyAreaKeyKind, int generation, bool hasRightsId)
    {
        try
        {
            if (hasRightsId)
            {
                Keys.TitleKek(generation);
            }
            else if (keyAreaKeyKind is not null)
            {
                Keys.KeyAreaKey(keyAreaKeyKind, generation);
            }

            return null;
        }
        catch (KeyException fault)
        {
            return fault;
        }
    }
}

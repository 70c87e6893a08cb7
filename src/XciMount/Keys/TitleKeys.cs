using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>Encrypted title keys by rights ID: from the images' tickets first, then from title.keys.</summary>
internal sealed class TitleKeys
{
    private readonly Dictionary<string, byte[]> _common = [];
    private readonly HashSet<string> _personalised = [];
    private readonly Lazy<string> _path;
    private readonly Lazy<KeyFile?> _file;

    /// <exception cref="KeyException"><paramref name="givenPath"/> cannot be read.</exception>
    public TitleKeys(string? givenPath, Func<string> defaultPath)
    {
        _path = new(() => givenPath ?? defaultPath());
        _file = givenPath is null ? new(() => File.Exists(_path.Value) ? KeyFile.Load(_path.Value) : null) : new(KeyFile.Load(givenPath));
    }

    /// <param name="encryptedKey">Null for a personalised ticket, whose key only its console can unwrap.</param>
    public void AddTicket(string rightsId, byte[]? encryptedKey) =>
        _ = encryptedKey is null ? _personalised.Add(rightsId) : _common.TryAdd(rightsId, encryptedKey);

    /// <exception cref="KeyException">No source has it.</exception>
    public byte[] Get(string rightsId) => _common.GetValueOrDefault(rightsId) ?? _file.Value?.Find(rightsId, 16) ?? throw (
        _personalised.Contains(rightsId)
            ? new KeyException(
                $"the ticket for rights ID {rightsId} is personalised, so only its console can open it",
                $"Dump the title keys from that console to {_path.Value}, or name them with --title-keys FILE.")
            : new KeyException(
                $"there is no ticket or title key for rights ID {rightsId}",
                $"Add the image that holds the ticket with --with FILE, or add the title key to {_path.Value}."));
}

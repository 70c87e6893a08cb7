using XciMount.Faults;

namespace XciMount.Keys;

/// <summary>The title-key lists of one run: the given one, and those that are found.</summary>
internal sealed class TitleKeyLists
{
    private readonly List<TitleKeyList> _lists = [];
    private readonly KeyException? _unreadable;

    /// <param name="keysPath">The key file, if there is one.</param>
    public TitleKeyLists(TitleKeyList? given, string? keysPath)
    {
        if (given is not null)
        {
            _lists.Add(given);
        }

        foreach (string path in KeyLocations.FindTitleKeys(keysPath).Where(path => !IsSame(path, given?.Path)))
        {
            try
            {
                _lists.Add(TitleKeyList.Load(path));
            }
            catch (KeyException fault)
            {
                // It matters only to a title that no other source opens.
                _unreadable ??= new KeyException(
                    fault.Cause, "Make it readable, or name another list with --title-keys FILE.");
            }
        }

        string fresh = KeyLocations.PlaceForTitleKeys(keysPath);
        PlaceToAdd = _lists.FirstOrDefault(list => !list.IsPipe)?.Path
            ?? (_lists.Any(list => IsSame(fresh, list.Path)) ? null : fresh);
    }

    /// <summary>The file in which a person can put another key, so that the same command finds it.</summary>
    public string? PlaceToAdd { get; }

    public IEnumerable<byte[]> Find(string rightsId) => _lists.SelectMany(list => list.Find(rightsId));

    /// <summary>Why a list that may hold the key does not give it.</summary>
    public ImageException? FindFault(string rightsId) =>
        _lists.Select(list => list.FindFault(rightsId)).FirstOrDefault(fault => fault is not null)
            ?? _unreadable?.Copy();

    private static bool IsSame(string path, string? other) =>
        other is not null && Path.GetFullPath(path) == Path.GetFullPath(other);
}

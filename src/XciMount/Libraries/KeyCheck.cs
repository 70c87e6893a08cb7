using System.Collections.Concurrent;
using XciMount.Faults;
using XciMount.Images;
using XciMount.Images.Summaries;
using XciMount.Keys;

namespace XciMount.Libraries;

/// <summary>Tells from summaries which keys are missing.</summary>
internal sealed class KeyCheck(KeyRing keys, Tickets tickets)
{
    private readonly ConcurrentDictionary<(string? Kind, int Generation, bool HasRightsId), KeyException?>
        _keyFileFaults = [];

    /// <summary>Why no NCA at all can be opened, if a key is the reason.</summary>
    public KeyException? FindHeaderFault(IReadOnlyList<LibraryImage> images)
    {
        if (images.Any(image => image.Summary.HasEncryptedNca))
        {
            // An index may know of NCAs that today's key file could not open.
            return Catch(() => keys.HeaderCipher());
        }

        ImageException[] faults = [.. images.SelectMany(image => image.Summary.Faults).Select(found => found.Fault)];
        bool isWrong = faults.Any(ImageEntry.IsUnopenedHeader) && !OpensSystemUpdate(images[0]);
        return faults.OfType<KeyException>().FirstOrDefault() ?? (isWrong ? ImageEntry.WrongHeaderKey() : null);
    }

    /// <summary>The key that the NCA's sections lack, if any. A wrong one shows only on reading.</summary>
    public KeyException? FindFault(NcaSummary nca)
    {
        if (nca.Keys is not { } needs)
        {
            return null;
        }

        (string? Kind, int Generation, bool HasRightsId) need =
            (needs.KeyAreaKeyKind, needs.Generation, needs.RightsId is not null);
        if (!_keyFileFaults.TryGetValue(need, out KeyException? fault))
        {
            fault = keys.FindFault(need.Kind, need.Generation, need.HasRightsId);
            _keyFileFaults[need] = fault;
        }

        return fault ?? FindTitleKeyFault(needs.RightsId);
    }

    private KeyException? FindTitleKeyFault(string? rightsId) =>
        rightsId is null || tickets.HasCommon(rightsId) ? null : Catch(() => keys.TitleKeys.Find(rightsId));

    // The last word on a card whose own NCAs are all scrambled.
    private static bool OpensSystemUpdate(LibraryImage image) => image.IfOpen is { } opened && opened.Partitions
        .Where(partition => partition.IsSystemUpdate)
        .SelectMany(partition => partition.Entries)
        .Any(entry => entry.TryOpenNca(out _) is { Header.IsPlaintext: false });

    private static KeyException? Catch(Action needKey)
    {
        try
        {
            needKey();
            return null;
        }
        catch (KeyException fault)
        {
            return fault;
        }
    }
}

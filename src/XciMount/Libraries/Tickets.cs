using System.Collections.Concurrent;
using XciMount.Faults;
using XciMount.Formats.Metadata;
using XciMount.Images.Summaries;
using XciMount.Keys;

namespace XciMount.Libraries;

/// <summary>The tickets of all images by rights ID. One is read only when its key is needed.</summary>
internal sealed class Tickets(IEnumerable<LibraryImage> images)
{
    private readonly ILookup<string, (LibraryImage Image, EntrySummary Entry)> _places = images
        .SelectMany(image => image.Summary.Entries, (image, entry) => (image, entry))
        .Where(place => place.entry.Ticket is not null)
        .ToLookup(place => place.entry.Ticket!.RightsId);

    private readonly ConcurrentDictionary<EntrySummary, TicketKey> _read = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether some ticket gives the key to anyone. No image is read.</summary>
    public bool HasCommon(string rightsId) => _places[rightsId].Any(place => !place.Entry.Ticket!.IsPersonalised);

    /// <exception cref="ImageException">After the others, for a ticket whose image cannot be read for now.</exception>
    public IEnumerable<TicketKey> Find(string rightsId)
    {
        ImageException? passing = null;
        foreach ((LibraryImage image, EntrySummary entry) in _places[rightsId])
        {
            if (TryRead(image, entry, ref passing) is { } key)
            {
                yield return key;
            }
        }

        if (passing is not null)
        {
            throw passing;
        }
    }

    private TicketKey? TryRead(LibraryImage image, EntrySummary entry, ref ImageException? passing)
    {
        if (entry.Ticket!.IsPersonalised)
        {
            return new TicketKey(EncryptedKey: null);
        }

        try
        {
            return _read.GetValueOrDefault(entry) ?? ReadAndKeep(image, entry);
        }
        catch (ImageException fault)
        {
            passing ??= fault.IsPassing ? fault : null;
            return null;
        }
    }

    private TicketKey? ReadAndKeep(LibraryImage image, EntrySummary entry)
    {
        if (Ticket.TryRead(image.Open()[entry.Address].Stored) is not { } ticket)
        {
            return null;
        }

        TicketKey key = new(ticket.EncryptedKey);
        _read[entry] = key;
        return key;
    }
}

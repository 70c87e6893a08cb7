using XciMount.Faults;

namespace XciMount.Keys;

/// <param name="EncryptedKeys">At least one, all different: those of tickets, then those of lists.</param>
/// <param name="Interruption">A passing fault that may have hidden another.</param>
internal sealed record TitleKeyCandidates(IReadOnlyList<byte[]> EncryptedKeys, ImageException? Interruption);

/// <summary>Every source of encrypted title keys: the images' tickets and the title-key lists.</summary>
internal sealed class TitleKeys
{
    private readonly Func<string, IEnumerable<TicketKey>> _findTickets;
    private readonly Lazy<TitleKeyLists> _lists;

    /// <param name="keyFile">The path of the key file, or null if there is none.</param>
    /// <param name="findTickets">From a rights ID to its tickets. It may throw an <see cref="ImageException"/>.</param>
    /// <exception cref="KeyException"><paramref name="givenPath"/> cannot be read.</exception>
    public TitleKeys(string? givenPath, string? keyFile, Func<string, IEnumerable<TicketKey>>? findTickets)
    {
        TitleKeyList? given = givenPath is null ? null : TitleKeyList.Load(givenPath);
        _lists = new(() => new TitleKeyLists(given, keyFile));
        _findTickets = findTickets ?? (_ => []);
    }

    /// <summary>Whether a title-key list holds a key for it. No image is read.</summary>
    public bool IsListed(string rightsId) => _lists.Value.Find(rightsId).Any();

    /// <exception cref="ImageException">No source has a key, or the tickets cannot be read for now.</exception>
    public TitleKeyCandidates Find(string rightsId)
    {
        List<TicketKey> tickets = [];
        ImageException? ticketFault = null;
        try
        {
            foreach (TicketKey ticket in _findTickets(rightsId))
            {
                tickets.Add(ticket);
            }
        }
        catch (ImageException fault)
        {
            ticketFault = fault;
        }

        IEnumerable<byte[]> fromTickets = tickets.Select(ticket => ticket.EncryptedKey).OfType<byte[]>();
        byte[][] keys = [.. fromTickets.Concat(_lists.Value.Find(rightsId)).DistinctBy(Convert.ToHexString)];
        ImageException? interruption = ticketFault is { IsPassing: true } ? ticketFault : null;
        if (keys.Length > 0)
        {
            return new TitleKeyCandidates(keys, interruption);
        }

        throw interruption
            ?? _lists.Value.FindFault(rightsId)
            ?? Missing(rightsId, isPersonalised: tickets.Count > 0, ticketFault);
    }

    private KeyException Missing(string rightsId, bool isPersonalised, ImageException? ticketFault)
    {
        string list = _lists.Value.PlaceToAdd ?? "a file that you name with --title-keys";
        if (isPersonalised)
        {
            return new KeyException(
                $"the ticket for rights ID {rightsId} is personalised, so only its console can open it",
                $"Dump the title keys from that console to {list}, or name them with --title-keys FILE.");
        }

        return new KeyException(
            ticketFault is null
                ? $"there is no ticket or title key for rights ID {rightsId}"
                : $"the ticket for rights ID {rightsId} cannot be read: {ticketFault.Cause}",
            $"Add the ticket, or the image that holds it, with --with FILE, or add the title key to {list}.");
    }
}

namespace XciMount.Keys;

/// <summary>What one ticket offers for its rights ID.</summary>
/// <param name="EncryptedKey">Null for a personalised ticket, whose key only its console can unwrap.</param>
internal sealed record TicketKey(byte[]? EncryptedKey);

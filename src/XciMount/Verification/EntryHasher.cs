using System.Security.Cryptography;
using XciMount.Storage;

namespace XciMount.Verification;

/// <summary>Takes a file's bytes in order, and gives its SHA-256 as it is or as it was before a conversion.</summary>
/// <param name="undone">Null hashes the bytes as they are.</param>
internal sealed class EntryHasher(Conversion? undone) : IDisposable
{
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public static string Hash(IStorage content, Conversion? undone, Scanner scanner)
    {
        using EntryHasher hasher = new(undone);
        scanner.ReadThrough(content, hasher.Append);
        return hasher.Finish();
    }

    /// <param name="offset">The first piece must hold an NCA's whole header.</param>
    public void Append(long offset, ReadOnlySpan<byte> bytes)
    {
        if (undone is not null && offset == 0)
        {
            _hash.AppendData(bytes[..Conversion.BlockOffset]);
            _hash.AppendData(undone.StoredBlock);
            bytes = bytes[(Conversion.BlockOffset + undone.StoredBlock.Length)..];
        }

        _hash.AppendData(bytes);
    }

    /// <summary>In lower-case hex.</summary>
    public string Finish() => Convert.ToHexStringLower(_hash.GetHashAndReset());

    public void Dispose() => _hash.Dispose();
}

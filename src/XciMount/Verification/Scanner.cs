using System.Security.Cryptography;
using XciMount.Faults;
using XciMount.Storage;
using XciMount.Tree;

namespace XciMount.Verification;

/// <summary>Reads storages from end to end for one thread of a verification, and counts the bytes.</summary>
/// <param name="weight">The share of the progress that a byte is worth: most are read twice.</param>
internal sealed class Scanner(WorkProgress progress, double weight, CancellationToken cancellation)
{
    private readonly byte[] _buffer = new byte[1 << 20];

    public long CountedBytes { get; private set; }

    public byte[] Sha256(IStorage storage)
    {
        using IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach ((long offset, int length) in Pieces(storage.Length, _buffer.Length))
        {
            storage.Read(offset, _buffer.AsSpan(0, length));
            hash.AppendData(_buffer, 0, length);
            Count(length);
        }

        return hash.GetHashAndReset();
    }

    /// <summary>Tells <paramref name="onFault"/> of each block that cannot be read, in order.</summary>
    public void ReadBlocks(IStorage storage, int blockSize, Action<long, ImageException> onFault)
    {
        byte[] buffer = blockSize <= _buffer.Length ? _buffer : new byte[blockSize];
        foreach ((long offset, int length) in Pieces(storage.Length, buffer.Length / blockSize * blockSize))
        {
            if (TryRead(storage, offset, buffer.AsSpan(0, length)) is not null)
            {
                foreach ((long skip, int blockLength) in Pieces(length, blockSize))
                {
                    if (TryRead(storage, offset + skip, buffer.AsSpan(0, blockLength)) is { } fault)
                    {
                        onFault(offset + skip, fault);
                    }
                }
            }

            Count(length);
        }
    }

    /// <summary>For work that the total does not include.</summary>
    public void ReadUncounted(IStorage storage)
    {
        foreach ((long offset, int length) in Pieces(storage.Length, _buffer.Length))
        {
            storage.Read(offset, _buffer.AsSpan(0, length));
        }
    }

    public void Count(long bytes)
    {
        long before = (long)(CountedBytes * weight);
        CountedBytes += bytes;
        progress.Add((long)(CountedBytes * weight) - before);
    }

    private static ImageException? TryRead(IStorage storage, long offset, Span<byte> destination)
    {
        try
        {
            storage.Read(offset, destination);
            return null;
        }
        catch (ImageException fault)
        {
            return fault;
        }
    }

    private IEnumerable<(long Offset, int Length)> Pieces(long total, int pieceSize)
    {
        for (long offset = 0; offset < total; offset += pieceSize)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return (offset, (int)Math.Min(pieceSize, total - offset));
        }
    }
}

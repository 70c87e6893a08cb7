using System.Security.Cryptography;
using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Jobs;
using XciMount.Storage;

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

    /// <summary>Tells <paramref name="onFault"/> of the start and end of each run of blocks that cannot be read, in order.</summary>
    public void ReadBlocks(HashedStorage level, Action<long, long, ImageException> onFault)
    {
        byte[] buffer = level.BlockSize <= _buffer.Length ? _buffer : new byte[level.BlockSize];
        int pieceSize = buffer.Length / level.BlockSize * level.BlockSize;
        for (long offset = 0; offset < level.Length;)
        {
            cancellation.ThrowIfCancellationRequested();
            (long start, long stop) = (offset, Math.Min(offset + pieceSize, level.Length));
            if (TryRead(level, start, buffer.AsSpan(0, (int)(stop - start))) is null)
            {
                offset = stop;
            }

            while (offset < stop)
            {
                long end = Math.Min(offset + level.BlockSize, level.Length);
                if (TryRead(level, offset, buffer.AsSpan(0, (int)(end - offset))) is { } fault)
                {
                    // All that lies under a failed hash block is passed over at once: a header may claim a terabyte.
                    end = level.EndOfFailure(offset);
                    onFault(offset, end, fault);
                }

                offset = end;
            }

            Count(offset - start);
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

    private static ImageException? TryRead(HashedStorage storage, long offset, Span<byte> destination)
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

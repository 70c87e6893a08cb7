using XciMount.Faults;
using XciMount.Formats.Nca;
using XciMount.Storage;

namespace XciMount.Verification;

internal delegate void PieceTaker(long offset, ReadOnlySpan<byte> bytes);

/// <summary>Reads storages from end to end for one thread of a verification.</summary>
internal sealed class Scanner(CancellationToken cancellation)
{
    public const int PieceSize = 1 << 20;

    private readonly byte[] _buffer = new byte[PieceSize];

    public void ReadThrough(IStorage storage, PieceTaker? take = null)
    {
        for (long offset = 0; offset < storage.Length; offset += PieceSize)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<byte> piece = _buffer.AsSpan(0, (int)Math.Min(PieceSize, storage.Length - offset));
            storage.Read(offset, piece);
            take?.Invoke(offset, piece);
        }
    }

    /// <summary>
    /// Tells <paramref name="onFault"/> of the start and end of each run of blocks that cannot be read, in order.
    /// </summary>
    /// <param name="onPiece">Told how far the level has been read. It may use this scanner.</param>
    public void ReadBlocks(HashedStorage level, Action<long, long, ImageException> onFault, Action<long>? onPiece)
    {
        byte[] buffer = level.BlockSize <= _buffer.Length ? _buffer : new byte[level.BlockSize];
        int pieceSize = buffer.Length / level.BlockSize * level.BlockSize;
        for (long offset = 0; offset < level.Length;)
        {
            cancellation.ThrowIfCancellationRequested();
            long stop = Math.Min(offset + pieceSize, level.Length);
            if (TryRead(level, offset, buffer.AsSpan(0, (int)(stop - offset))) is null)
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

            onPiece?.Invoke(offset);
        }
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
}

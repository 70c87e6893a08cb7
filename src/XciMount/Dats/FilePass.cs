using XciMount.Faults;
using XciMount.Forms;
using XciMount.Storage;

namespace XciMount.Dats;

/// <summary>
/// One pass over a file, for all the forms that have their body in it. It hashes the bytes that it is given, and reads
/// those that it is not.
/// </summary>
/// <param name="dataEnd">Where a card's padding starts, and for any other file its end.</param>
internal sealed class FilePass(
    IStorage file, long dataEnd, IReadOnlyList<Candidate> candidates, CancellationToken cancellation)
{
    private const int PieceSize = 1 << 20;

    private readonly Lock _lock = new();
    private readonly byte[] _buffer = new byte[PieceSize];
    private long _position;
    private bool _hasHeads;
    private bool _isBroken;

    public long Position => Volatile.Read(ref _position);

    /// <summary>Bytes that the pass has left behind are ignored.</summary>
    public void Append(long offset, ReadOnlySpan<byte> bytes)
    {
        lock (_lock)
        {
            ReadUpTo(offset);
            if (!_isBroken && offset + bytes.Length > _position)
            {
                Hash(bytes[(int)(_position - offset)..]);
            }
        }
    }

    /// <summary>Takes the pass to its end, and returns the first form that the DATs list.</summary>
    public DatMatch? Finish()
    {
        lock (_lock)
        {
            ReadUpTo(dataEnd);
            if (!_isBroken && RestLooksLikePadding())
            {
                NarrowByCrc();
            }

            // A match is only ever claimed for bytes that were read.
            ReadUpTo(file.Length);
            NarrowByCrc();
            return _isBroken ? null : candidates.Select(Conclude).FirstOrDefault(match => match is not null);
        }
    }

    private void NarrowByCrc()
    {
        foreach (Candidate candidate in candidates)
        {
            candidate.NarrowByCrc();
        }
    }

    private DatMatch? Conclude(Candidate candidate)
    {
        _buffer.AsSpan().Fill(CardShape.PaddingByte);
        while (candidate.NeedsEveryByte && candidate.BytesLeft > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            candidate.Append(_buffer.AsSpan(0, (int)Math.Min(PieceSize, candidate.BytesLeft)));
        }

        return candidate.FindMatch() is { } rom
            ? new DatMatch(rom.Game.Length > 0 ? rom.Game : rom.Name, rom.Name, candidate.Kind)
            : null;
    }

    // Judged by its two ends, since the point is to leave gigabytes unread.
    private bool RestLooksLikePadding()
    {
        int size = (int)Math.Min(PieceSize, file.Length - _position);
        Span<byte> sample = _buffer.AsSpan(0, size);
        return size > 0
            && TryRead(_position, sample) && !sample.ContainsAnyExcept(CardShape.PaddingByte)
            && TryRead(file.Length - size, sample) && !sample.ContainsAnyExcept(CardShape.PaddingByte);
    }

    private void ReadUpTo(long end)
    {
        if (!_hasHeads)
        {
            HashHeads();
        }

        while (_position < end && !_isBroken && candidates.Any(candidate => candidate.IsPossible))
        {
            cancellation.ThrowIfCancellationRequested();
            Span<byte> piece = _buffer.AsSpan(0, (int)Math.Min(PieceSize, end - _position));
            if (TryRead(_position, piece))
            {
                Hash(piece);
            }
        }
    }

    private void HashHeads()
    {
        try
        {
            // All are read before any is hashed, so that a drive's failure leaves nothing half done.
            byte[][] heads = [.. candidates.Select(candidate => candidate.Form.ReadHead())];
            foreach ((Candidate candidate, byte[] head) in candidates.Zip(heads))
            {
                candidate.Append(head);
            }
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            _isBroken = true;
        }

        _hasHeads = true;
    }

    private void Hash(ReadOnlySpan<byte> bytes)
    {
        foreach (Candidate candidate in candidates.Where(candidate => candidate.IsPossible))
        {
            int replacedByHead = (int)Math.Clamp(candidate.Form.BodyStart - _position, 0, bytes.Length);
            candidate.Append(bytes[replacedByHead..]);
        }

        Volatile.Write(ref _position, _position + bytes.Length);
    }

    // A file with a byte that cannot be had matches nothing. The verifier's own checks say why.
    private bool TryRead(long offset, Span<byte> destination)
    {
        try
        {
            file.Read(offset, destination);
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            _isBroken = true;
        }

        return !_isBroken;
    }
}

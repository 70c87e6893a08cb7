using XciMount.Faults;
using XciMount.Formats;
using XciMount.Formats.Nca;
using XciMount.Storage;

namespace XciMount.Comparison;

/// <summary>A file that has one size in both versions.</summary>
internal sealed record FilePair(string Path, SectionPair Sections, StoredItem Older, StoredItem Newer)
{
    // Most changed files differ early, so the first piece is small.
    private const int FirstPiece = 16 << 10;

    /// <summary>The runs of the file that the tables do not show to be equal.</summary>
    public IEnumerable<(long Offset, long Length)> Unsettled()
    {
        long? start = null;
        for (long offset = 0, length; offset < Newer.Size; offset += length)
        {
            (bool isEqual, length) = Settle(offset);
            if (isEqual && start is { } from)
            {
                yield return (from, offset - from);
            }

            start = isEqual ? null : start ?? offset;
        }

        if (start is { } last)
        {
            yield return (last, Newer.Size - last);
        }
    }

    /// <summary>
    /// Reads what is unsettled, up to the first difference. What a sparse base does not store counts as one.
    /// </summary>
    /// <param name="buffer">Half for each version.</param>
    /// <param name="onRead">Told of each piece's length.</param>
    public bool Differs(byte[] buffer, Action<int> onRead)
    {
        try
        {
            int half = buffer.Length / 2;
            int piece = FirstPiece;
            foreach ((long start, long length) in Unsettled())
            {
                for (long done = 0; done < length; piece = Math.Min(piece * 2, half))
                {
                    int count = (int)Math.Min(piece, length - done);
                    Span<byte> before = Read(Sections.Older, Older, start + done, buffer.AsSpan(0, count));
                    Span<byte> after = Read(Sections.Newer, Newer, start + done, buffer.AsSpan(half, count));
                    if (!before.SequenceEqual(after))
                    {
                        return true;
                    }

                    done += count;
                    onRead(count);
                }
            }

            return false;
        }
        catch (SparseHoleException)
        {
            return true;
        }
    }

    private static Span<byte> Read(NcaSection section, StoredItem file, long offset, Span<byte> destination)
    {
        section.Data.CheckRange(file.Offset, file.Size);
        section.Data.Read(file.Offset + offset, destination);
        return destination;
    }

    private (bool IsEqual, long Length) Settle(long offset)
    {
        if (Sections.Origins is not var (older, newer))
        {
            return (false, Newer.Size - offset);
        }

        (Origin? before, long beforeLength) = older.At(Older.Offset + offset);
        (Origin? after, long afterLength) = newer.At(Newer.Offset + offset);
        long inBothRuns = Math.Min(beforeLength, afterLength);
        return (before is not null && before == after, Math.Min(inBothRuns, Newer.Size - offset));
    }
}

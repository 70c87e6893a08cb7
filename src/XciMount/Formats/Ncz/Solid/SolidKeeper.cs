using System.Runtime.InteropServices;
using XciMount.Storage;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>
/// Decides what of a stream goes to its temporary file. Restart points, and chunks that a reader may be late for, stay
/// within a tenth of the stream. Beyond that, a stretch is kept whole once reads in no order have decoded it many times
/// over: nothing else bounds the cost of such reads.
/// </summary>
/// <param name="keepsAll">Whether to keep every chunk, and no restart point.</param>
internal sealed class SolidKeeper(long length, bool keepsAll) : IDisposable
{
    private const int BytesPerTemporaryByte = 10;
    private const int BytesPerSavedByte = 16;
    private const int ShortestStretch = 4 << 20;
    private const int MostWastedPasses = 8;
    private const int MostOnTrial = 2;
    private const int MostPassedOver = 256;
    private const long LongLeap = 64 << 20;

    private readonly List<long> _starts = [0];
    private readonly List<Stretch> _stretches = [new Stretch(point: null) { IsKept = keepsAll }];
    private readonly Queue<Stretch> _onTrial = [];
    private readonly List<int> _passedOver = [];

    private readonly long _roomForPassedOver =
        Math.Min((length / BytesPerTemporaryByte - length / BytesPerSavedByte) / Chunks.Size, MostPassedOver);

    public SolidShelf Shelf { get; } = new();

    public StoredBlocks Stored { get; } = new();

    /// <summary>The farthest that any cursor has come.</summary>
    public long Frontier { get; private set; }

    public bool HasKeptAll => keepsAll && Shelf.Has(Chunks.Of(length - 1));

    public Stretch StretchAt(long offset) =>
        _stretches[SortedOffsets.LastAtOrBefore(CollectionsMarshal.AsSpan(_starts), offset)];

    /// <summary>As far as it has been decoded.</summary>
    public long EndOf(Stretch stretch) => stretch.End ?? Math.Min(Frontier, length);

    /// <summary>Refuses at once a leap that would otherwise fill the disk first.</summary>
    public void RequireRoomUpTo(long offset)
    {
        long leap = offset - Frontier;
        if (leap > LongLeap)
        {
            SpillFile.RequireRoom(keepsAll ? leap : leap / BytesPerSavedByte);
        }
    }

    public void NoteDecoded(long position, DecodedBlock block)
    {
        StretchAt(position).Waste += block.Size;
        if (position == Frontier)
        {
            Stored.Add(position, block);
            Frontier += block.Size;
        }
    }

    public void NoteRead(long offset, int count)
    {
        Stretch stretch = StretchAt(offset);
        stretch.Waste = Math.Max(stretch.Waste - count, 0);
    }

    /// <summary>Whether the stretch is now to be decoded from its start once more, and kept.</summary>
    public bool StartsKeeping(Stretch stretch)
    {
        long size = Math.Max(EndOf(stretch) - stretch.Start, ShortestStretch);

        // A full disk must not fail a read that can do without it.
        if (stretch.IsKept || stretch.Waste <= MostWastedPasses * size || !SpillFile.HasRoom(2 * size))
        {
            return false;
        }

        // A copy that shuffles only the files of each folder moves on, and the space can follow it.
        stretch.IsKept = true;
        if (!stretch.WasDropped)
        {
            _onTrial.Enqueue(stretch);
        }

        if (_onTrial.Count > MostOnTrial)
        {
            Drop(_onTrial.Dequeue());
        }

        return true;
    }

    /// <summary>Writes what is due at the cursor's position. After a failure it can be called again.</summary>
    /// <param name="isInOrder">Whether readers are so close that one may yet come for what it has passed.</param>
    public void Serve(SolidCursor cursor, bool isInOrder)
    {
        foreach (int chunk in cursor.TakeComplete())
        {
            if (StretchAt(Chunks.StartOf(chunk)).IsKept && (keepsAll || !Stored.Covers(chunk)))
            {
                Shelf.Put(chunk, cursor.BytesOf(chunk));
                _passedOver.Remove(chunk);
            }
        }

        foreach (int chunk in cursor.TakeUnread())
        {
            if (isInOrder && !Shelf.Has(chunk) && !Stored.Covers(chunk))
            {
                KeepForAWhile(chunk, cursor.BytesOf(chunk));
            }
        }

        if (IsPointDue(cursor))
        {
            Stretch next = new(cursor.Save(Shelf));
            _stretches[^1].End = next.Start;
            _stretches.Add(next);
            _starts.Add(next.Start);
        }
    }

    public void Dispose() => Shelf.Dispose();

    private bool IsPointDue(SolidCursor cursor)
    {
        long distance = cursor.Position - (_stretches[^1].Point?.Position ?? 0);
        bool isWorthIt = distance >= Math.Max((long)BytesPerSavedByte * cursor.SavedSize, ShortestStretch);
        return isWorthIt && !keepsAll && cursor.Position == Frontier && cursor.Position < length;
    }

    private void KeepForAWhile(int chunk, RingSlice bytes)
    {
        if (_roomForPassedOver == 0)
        {
            return;
        }

        if (_passedOver.Count == _roomForPassedOver)
        {
            Shelf.Drop(_passedOver[0]);
            _passedOver.RemoveAt(0);
        }

        Shelf.Put(chunk, bytes);
        _passedOver.Add(chunk);
    }

    // Its waste stays on the books, so the next restart in it has it kept for good.
    private void Drop(Stretch stretch)
    {
        stretch.IsKept = false;
        stretch.WasDropped = true;
        for (int chunk = Chunks.Of(stretch.Start); Chunks.StartOf(chunk) < EndOf(stretch); chunk++)
        {
            Shelf.Drop(chunk);
            _passedOver.Remove(chunk);
        }
    }
}

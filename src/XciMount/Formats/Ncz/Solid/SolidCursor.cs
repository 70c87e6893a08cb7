using XciMount.Storage;
using XciMount.Storage.Native;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>
/// A decoder at some position of the stream, with the megabytes before it in memory. Only <see cref="Decode"/> may be
/// called without the session's lock, and only by the reader that has claimed the cursor.
/// </summary>
internal sealed class SolidCursor : IDisposable
{
    /// <summary>How far readers may lag behind each other at no cost. It is also nsz's default window.</summary>
    public const int LeastReach = 8 << 20;

    private const int FixedMemory = 512 << 10;

    private readonly SolidDecoder _decoder;
    private readonly long _length;
    private readonly UnreadChunks _unread = new();
    private WindowRing _ring;
    private long _keptFrom;
    private int _nextComplete;
    private int _nextToLeave;

    /// <summary>A cursor at the stream's start.</summary>
    public SolidCursor(IStorage packed, long length)
    {
        _decoder = new SolidDecoder(packed);
        _length = length;
        _ring = new WindowRing(NeededReach);
    }

    /// <summary>Of the next byte to be decoded.</summary>
    public long Position { get; private set; }

    public bool IsClaimed { get; set; }

    public DecodingLead Lead { get; } = new();

    /// <summary>Where it should go on to before any reader asks, if anywhere.</summary>
    public long? GoalAhead =>
        Position < _length && Lead.GoalFrom(Position) is { } goal ? Math.Min(goal, _length) : null;

    public long MemorySize => FixedMemory + Math.Min(Position + LargePages.Size, _ring.Reach);

    /// <summary>The temporary space that a restart point would take here.</summary>
    public int SavedSize => _decoder.State.Length + BytesToSave;

    private int BytesToSave => (int)Math.Max(_decoder.History, Position % Chunks.Size);

    private int ReadersReach => Lead.IsEarned ? LeastReach + DecodingLead.Longest : LeastReach;

    // With room for the oldest chunk to be put away whole before the next block wears it down.
    private int NeededReach =>
        (int)Math.Min(Math.Max(_decoder.Window, ReadersReach), _length) + Chunks.Size + SolidDecoder.LargestBlock;

    public static SolidCursor Restore(IStorage packed, long length, RestartPoint point, SolidShelf shelf)
    {
        SolidCursor cursor = new(packed, length);
        try
        {
            cursor.Load(point, shelf);
            return cursor;
        }
        catch
        {
            cursor.Dispose();
            throw;
        }
    }

    public RestartPoint Save(SolidShelf shelf)
    {
        long fileOffset = shelf.Append(_decoder.State, _ring.Slice(Position - BytesToSave, BytesToSave));
        return new RestartPoint(Position, BytesToSave, _decoder.Mark, fileOffset);
    }

    /// <summary>Decodes a block, which readers see once it is published.</summary>
    public DecodedBlock Decode() => _decoder.Step(_ring, Position);

    public void Publish(DecodedBlock block)
    {
        Position += block.Size;
        _keptFrom = Math.Max(_keptFrom, Position - _ring.Reach);
    }

    /// <summary>Follows a frame header that has asked for a larger window, or readers who have earned a lead.</summary>
    public void FitRing()
    {
        if (NeededReach > _ring.Reach)
        {
            WindowRing larger = new(NeededReach);
            _ring.CopyTo(larger, _keptFrom, (int)(Position - _keptFrom));
            _ring.Dispose();
            _ring = larger;
        }
    }

    /// <summary>Copies as much as is in memory from the offset on, and returns that count.</summary>
    public int Copy(long offset, Span<byte> destination)
    {
        if (offset < _keptFrom || offset >= Position)
        {
            return 0;
        }

        int count = (int)Math.Min(destination.Length, Position - offset);
        _ring.Slice(offset, count).CopyTo(destination);
        _unread.MarkRead(offset, count);
        Lead.NoteRead(offset, count);
        return count;
    }

    /// <summary>The bytes of a chunk that one of the two lists below has just given.</summary>
    public RingSlice BytesOf(int chunk) =>
        _ring.Slice(Chunks.StartOf(chunk), (int)(EndOf(chunk) - Chunks.StartOf(chunk)));

    /// <summary>The chunks that have become complete. One at which the caller fails is given again.</summary>
    public IEnumerable<int> TakeComplete()
    {
        for (; Chunks.StartOf(_nextComplete) < _length && EndOf(_nextComplete) <= Position; _nextComplete++)
        {
            yield return _nextComplete;
        }
    }

    /// <summary>The chunks that the next block may push out of memory before all of them was read.</summary>
    public IEnumerable<int> TakeUnread()
    {
        for (; Chunks.StartOf(_nextToLeave) < Position + SolidDecoder.LargestBlock - _ring.Reach; _nextToLeave++)
        {
            if (_unread.Remove(_nextToLeave))
            {
                yield return _nextToLeave;
            }
        }
    }

    public void Dispose()
    {
        _decoder.Dispose();
        _ring.Dispose();
    }

    private long EndOf(int chunk) => Math.Min(Chunks.StartOf(chunk + 1), _length);

    private void Load(RestartPoint point, SolidShelf shelf)
    {
        shelf.Read(point.FileOffset, _decoder.State);
        _decoder.Resume(point.Mark);
        FitRing();

        Position = point.Position;
        _keptFrom = point.Position - point.SavedBytes;
        _nextComplete = Chunks.Of(Position);
        _nextToLeave = _nextComplete;
        RingSlice window = _ring.Slice(_keptFrom, point.SavedBytes);
        long windowOffset = point.FileOffset + _decoder.State.Length;
        shelf.Read(windowOffset, window.First);
        shelf.Read(windowOffset + window.First.Length, window.Second);
    }
}

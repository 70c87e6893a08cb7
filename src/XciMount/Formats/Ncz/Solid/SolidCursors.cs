using XciMount.Storage;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>The few cursors of one stream, from the least to the most recently used.</summary>
internal sealed class SolidCursors(IStorage packed, long length, SolidKeeper keeper) : IDisposable
{
    // A copy reads at three places: file tables, hashes and data. The fourth is for a stray read.
    private const int MostCursors = 4;

    private readonly List<SolidCursor> _cursors = [];

    public long MemorySize => _cursors.Sum(cursor => cursor.MemorySize);

    public SolidCursor? LastUsed => _cursors.Count > 0 ? _cursors[^1] : null;

    /// <summary>Copies what some cursor has in memory from the offset on, and returns the count.</summary>
    public int Copy(long offset, Span<byte> destination)
    {
        for (int index = _cursors.Count - 1; index >= 0; index--)
        {
            if (_cursors[index].Copy(offset, destination) is > 0 and int count)
            {
                MoveToEnd(_cursors[index]);
                return count;
            }
        }

        return 0;
    }

    /// <summary>The cursor that has least far to go to the offset, unless a restart is the shorter way.</summary>
    public SolidCursor? FindNearest(long offset, Stretch stretch)
    {
        long earliest = stretch.Point is { } point ? point.Position - point.SavedBytes : 0;
        return _cursors
            .Where(cursor => cursor.Position >= earliest && cursor.Position <= offset)
            .MaxBy(cursor => (cursor.Position, cursor.IsClaimed));
    }

    /// <summary>A new cursor at the start of the stretch, or null while none can make way for it.</summary>
    public SolidCursor? TryRestart(Stretch stretch)
    {
        if (_cursors.Count == MostCursors)
        {
            // The foremost cursor is spared, since no restart point leads back to where it is.
            SolidCursor? foremost =
                _cursors.FindLast(cursor => cursor.Position == keeper.Frontier && cursor.Position < length);
            if (_cursors.Find(cursor => !cursor.IsClaimed && cursor != foremost) is not { } oldest)
            {
                return null;
            }

            _cursors.Remove(oldest);
            oldest.Dispose();
        }

        _cursors.Add(stretch.Point is { } point
            ? SolidCursor.Restore(packed, length, point, keeper.Shelf)
            : new SolidCursor(packed, length));
        return _cursors[^1];
    }

    public void DropUnclaimed()
    {
        foreach (SolidCursor cursor in _cursors.FindAll(cursor => !cursor.IsClaimed))
        {
            _cursors.Remove(cursor);
            cursor.Dispose();
        }
    }

    public void Dispose() => DropUnclaimed();

    private void MoveToEnd(SolidCursor cursor)
    {
        _cursors.Remove(cursor);
        _cursors.Add(cursor);
    }
}

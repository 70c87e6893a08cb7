using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>What a solid stream holds while it is in use.</summary>
internal readonly record struct SolidUsage(long MemoryBytes, long TemporaryBytes);

/// <summary>
/// Brings readers and cursors together. One lock guards the books and the temporary file. It is not held while the
/// image is read or a block is decoded, so a near read does not wait for a far one.
/// </summary>
internal sealed class SolidSession : IDisposable
{
    // Well within any cursor's reach, so that a piece's start is still in memory when its end is.
    private const int LargestPiece = 1 << 20;

    private const int LongestLeapInOrder = 32 << 20;

    private readonly object _gate = new();
    private readonly IStorage _packed;
    private readonly SolidKeeper _keeper;
    private readonly SolidCursors _cursors;
    private (long Position, ImageException Fault)? _damage;
    private bool _isDisposed;

    public SolidSession(IStorage packed, long length, bool keepsAll)
    {
        _packed = packed;
        _keeper = new SolidKeeper(length, keepsAll);
        _cursors = new SolidCursors(packed, length, _keeper);
    }

    public SolidUsage Usage
    {
        get
        {
            lock (_gate)
            {
                return new SolidUsage(_cursors.MemorySize + _keeper.Stored.MemorySize, _keeper.Shelf.Size);
            }
        }
    }

    /// <summary>Whether <see cref="DecodeAhead"/> has anything to do.</summary>
    public bool WantsLead
    {
        get
        {
            lock (_gate)
            {
                return FindRouteAhead() is not null;
            }
        }
    }

    /// <summary>Fills the start of the destination, and returns how much of it.</summary>
    public int ReadSome(long offset, Span<byte> destination)
    {
        Span<byte> piece = destination[..Math.Min(destination.Length, LargestPiece)];
        Route? route = null;
        lock (_gate)
        {
            while (route is null)
            {
                if (CopyUnpacked(offset, piece) is > 0 and int count)
                {
                    return count;
                }

                route = TryFindRoute(offset, offset + piece.Length);
                if (route is null)
                {
                    Monitor.Wait(_gate);
                }
            }
        }

        return route switch
        {
            Route.Direct direct => ReadStored(direct.Range, piece),
            _ => Decode((Route.Decoding)route, offset, piece),
        };
    }

    /// <summary>Renews the lead of the cursor that is being read. Never throws, and may outlast the session.</summary>
    public void DecodeAhead()
    {
        try
        {
            while (ClaimRouteAhead() is { } route)
            {
                Decode(route, offset: 0, piece: []);
            }
        }
        catch (Exception)
        {
            // The read that needs these bytes will meet the fault itself.
        }
    }

    /// <summary>Gives the memory back. The temporary file stays.</summary>
    public void DropCursors()
    {
        lock (_gate)
        {
            _cursors.DropUnclaimed();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _cursors.Dispose();
            _keeper.Dispose();
        }
    }

    private int CopyUnpacked(long offset, Span<byte> piece)
    {
        int count = _cursors.Copy(offset, piece) is > 0 and int copied ? copied : _keeper.Shelf.Copy(offset, piece);
        _keeper.NoteRead(offset, count);
        return count;
    }

    // Null if the reader must wait for a cursor that another has claimed.
    private Route? TryFindRoute(long offset, long end)
    {
        if (_damage is { } damage && end > damage.Position)
        {
            throw damage.Fault.Copy();
        }

        // A cursor that is close by goes on through stored blocks: it needs them for the packed ones that follow.
        Stretch stretch = _keeper.StretchAt(offset);
        SolidCursor? cursor = _cursors.FindNearest(offset, stretch);
        bool isClose = offset - cursor?.Position <= SolidCursor.LeastReach;
        if (!isClose && _keeper.Stored.Find(offset) is { } range)
        {
            return new Route.Direct(range);
        }

        if (cursor is { IsClaimed: true })
        {
            return null;
        }

        _keeper.RequireRoomUpTo(offset);
        if (cursor is null)
        {
            cursor = _cursors.TryRestart(stretch);
            if (cursor is null)
            {
                return null;
            }

            end = _keeper.StartsKeeping(stretch) ? Math.Max(end, _keeper.EndOf(stretch)) : end;
        }

        cursor.IsClaimed = true;
        return new Route.Decoding(cursor, end, IsInOrder: offset - cursor.Position <= LongestLeapInOrder);
    }

    private Route.Decoding? FindRouteAhead() => _cursors.LastUsed is { IsClaimed: false, GoalAhead: { } goal } cursor
        ? new Route.Decoding(cursor, goal, IsInOrder: true)
        : null;

    private Route.Decoding? ClaimRouteAhead()
    {
        lock (_gate)
        {
            Route.Decoding? route = FindRouteAhead();
            route?.Cursor.IsClaimed = true;
            return route;
        }
    }

    private int ReadStored(StoredRange range, Span<byte> piece)
    {
        int count = Math.Min(range.Length, piece.Length);
        _packed.Read(range.PackedOffset, piece[..count]);
        return count;
    }

    // With an empty piece it only moves the cursor.
    private int Decode(Route.Decoding route, long offset, Span<byte> piece)
    {
        SolidCursor cursor = route.Cursor;
        bool hasArrived = false;
        try
        {
            int count = 0;
            for (DecodedBlock block = default; ; block = DecodeBlock(cursor))
            {
                lock (_gate)
                {
                    ObjectDisposedException.ThrowIf(_isDisposed, this);
                    _keeper.NoteDecoded(cursor.Position, block);
                    cursor.Publish(block);
                    cursor.FitRing();
                    _keeper.Serve(cursor, route.IsInOrder);
                    Monitor.PulseAll(_gate);
                    if (count < piece.Length && cursor.Position >= offset + piece.Length)
                    {
                        count = cursor.Copy(offset, piece);
                        _keeper.NoteRead(offset, count);
                    }

                    hasArrived = cursor.Position >= route.Goal;
                    if (hasArrived)
                    {
                        return count;
                    }
                }
            }
        }
        finally
        {
            Release(cursor, hasArrived);
        }
    }

    private DecodedBlock DecodeBlock(SolidCursor cursor)
    {
        try
        {
            return cursor.Decode();
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            // So that reads beyond it do not each decode their way here again.
            lock (_gate)
            {
                _damage = cursor.Position == _keeper.Frontier ? (cursor.Position, fault.Copy()) : _damage;
            }

            throw;
        }
    }

    private void Release(SolidCursor cursor, bool hasArrived)
    {
        lock (_gate)
        {
            cursor.IsClaimed = false;
            if (!hasArrived)
            {
                cursor.Lead.Forfeit();
            }

            if (_keeper.HasKeptAll || _isDisposed)
            {
                _cursors.DropUnclaimed();
            }

            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>How a reader gets bytes that are neither in memory nor in the temporary file.</summary>
    private abstract record Route
    {
        public sealed record Direct(StoredRange Range) : Route;

        /// <param name="Goal">The position that the cursor is to reach.</param>
        public sealed record Decoding(SolidCursor Cursor, long Goal, bool IsInOrder) : Route;
    }
}

using XciMount.Faults;
using XciMount.Tree;

namespace XciMount.Mounting;

/// <summary>
/// Spares a program that reads through a folder the round trip for each small file, by pushing the next files into the
/// system's cache. They are read and checked as for any request, and in the order in which the program would ask.
/// </summary>
public sealed class FolderPush(ImageTree tree, IPageCache cache)
{
    // For a larger file the round trip is the lesser cost. It ends a push, so that the drive is read in order.
    private const int LargestFile = 128 << 10;
    private const int MostBytes = 1 << 20;

    // Files that lie together are read together, which fills the hash kernel's lanes.
    private const int RunBytes = 256 << 10;
    private const int LargestGap = 4 << 10;
    private const int MostFiles = 256;
    private const int LeastHeadStart = 16;

    private readonly FolderWalks _walks = new(tree);
    private readonly Extent[] _extents = new Extent[MostFiles];
    private byte[]? _run;
    private bool _isPushing;

    // The files pushed before the reply. The rest go while the program runs, which only pays if it has a core of its
    // own.
    private int _headStart = LeastHeadStart;

    /// <summary>
    /// Answers a read from the start of a file if files are to be pushed with it. False leaves it unanswered.
    /// </summary>
    /// <param name="reader">The thread that reads.</param>
    /// <exception cref="ImageException">
    /// These very bytes cannot be read. A neighbour's fault does not count.
    /// </exception>
    public bool TryRead<TReply>(ulong file, int reader, Span<byte> buffer, TReply reply) where TReply : IReadReply
    {
        if (Foresee(file, reader) is not { } forecast || Interlocked.Exchange(ref _isPushing, true))
        {
            return false;
        }

        try
        {
            HeldReply<TReply> held = new(reply, buffer[..tree.Read(file, 0, buffer)]);
            PushAll(forecast, ref held);
            held.Send();
            return true;
        }
        finally
        {
            // An extent would keep its image open.
            Array.Clear(_extents);
            Volatile.Write(ref _isPushing, false);
        }
    }

    private Forecast? Foresee(ulong file, int reader)
    {
        try
        {
            Forecast? forecast = _walks.Note(file, reader);
            return forecast?.SizeOfFileRead <= LargestFile ? forecast : null;
        }
        catch (Exception error) when (error is ImageException or OutOfMemoryException)
        {
            // A file can be readable in a folder that cannot be listed.
            return null;
        }
    }

    private void PushAll<TReply>(Forecast forecast, ref HeldReply<TReply> held) where TReply : IReadReply
    {
        int pushed = 0;
        bool wasCaughtUp = false;
        PushResult result = PushResult.Stored;
        try
        {
            int count = Locate(forecast);
            _walks.NotePushed(forecast, count);
            (long runStart, int runEnd) = (0, 0);
            for (; pushed < count; pushed++)
            {
                Extent extent = _extents[pushed];
                if (pushed == runEnd)
                {
                    (runStart, runEnd) = (extent.Offset, LoadRun(pushed, count));
                }

                if (pushed == _headStart)
                {
                    held.Send();
                }

                ReadOnlySpan<byte> content = _run.AsSpan((int)(extent.Offset - runStart), (int)extent.Size);
                result = cache.Push(forecast.Order[forecast.First + pushed].Id, content);
                wasCaughtUp |= held.IsSent && result != PushResult.Stored;
                if (result is PushResult.Busy or PushResult.Refused)
                {
                    break;
                }
            }
        }
        catch (Exception error) when (error is ImageException or OutOfMemoryException)
        {
            // The read that needs these bytes will meet the fault itself.
            result = PushResult.Refused;
        }

        _walks.NotePushed(forecast, pushed);
        if (result == PushResult.Refused)
        {
            _walks.Doubt(forecast);
        }

        _headStart = wasCaughtUp ? Math.Min(4 * _headStart, MostFiles) : Math.Max(_headStart * 7 / 8, LeastHeadStart);
    }

    // Returns how many of the forecast files are to be pushed.
    private int Locate(Forecast forecast)
    {
        int count = 0;
        for (long bytes = 0; count < Math.Min(forecast.Count, MostFiles) && bytes < MostBytes; count++)
        {
            (ulong file, long size) = forecast.Order[forecast.First + count];
            if (size > LargestFile || tree.Locate(file) is not { } extent || extent.Size != size)
            {
                break;
            }

            _extents[count] = extent;
            bytes += extent.Size;
        }

        return count;
    }

    // Reads a file and those that directly follow it in the image. Returns the index of the first that it left out.
    private int LoadRun(int first, int count)
    {
        Extent head = _extents[first];
        long length = head.Size;
        int end = first + 1;
        for (; end < count && _extents[end].Storage == head.Storage; end++)
        {
            long start = _extents[end].Offset - head.Offset;
            if (start - length is < 0 or > LargestGap || start + _extents[end].Size > RunBytes)
            {
                break;
            }

            length = start + _extents[end].Size;
        }

        _run ??= GC.AllocateUninitializedArray<byte>(RunBytes, pinned: true);
        head.Storage.Read(head.Offset, _run.AsSpan(0, (int)length));
        return end;
    }

    private ref struct HeldReply<TReply>(TReply reply, ReadOnlySpan<byte> bytes) where TReply : IReadReply
    {
        private readonly ReadOnlySpan<byte> _bytes = bytes;

        public bool IsSent { get; private set; }

        public void Send()
        {
            if (!IsSent)
            {
                IsSent = true;
                reply.Send(_bytes);
            }
        }
    }
}

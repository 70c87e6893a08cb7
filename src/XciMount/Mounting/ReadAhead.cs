using XciMount.Faults;
using XciMount.Storage;
using XciMount.Tree;

namespace XciMount.Mounting;

/// <summary>Gets the bytes of a read while they are valid, which spares a copy.</summary>
public interface IReadReply
{
    /// <summary>Called once, unless the read throws.</summary>
    void Send(ReadOnlySpan<byte> bytes);

    /// <summary>Says that the calling thread is about to work for long.</summary>
    void ExpectLongWork();
}

/// <summary>
/// Serves a program that reads a file in order from large windows. The kernel asks in pieces too small to fill the hash
/// kernel's lanes, and too few at a time to keep a second core busy. So a thread that has answered loads the next
/// window.
/// </summary>
public sealed class ReadAhead(ImageTree tree)
{
    // Sixteen blocks of the usual size: one pass of the hash kernel. A read this large needs no window.
    private const int WindowSize = 256 << 10;
    private const int WindowsAhead = 2;
    private const int MostRuns = 4;

    // A smaller read is one that the kernel did not take for part of a run.
    private const int SmallestRead = 32 << 10;

    // A run keeps its place until this many reads have passed it by. More readers than places would otherwise take them
    // from each other before their windows are used.
    private const int ReadsUntilStale = 64;

    // The windows just read are younger than those loaded ahead, so a run needs room for both.
    private const int BytesForARun = (2 * WindowsAhead + 2) * WindowSize;

    private static readonly int s_runsThatFit = MemoryBudget.FitCount(MostRuns, BytesForARun);

    private readonly SectorCache _windows = new((long)s_runsThatFit * BytesForARun);
    private readonly Run?[] _runs = new Run?[s_runsThatFit];
    private readonly (ulong File, long End)[] _lastReads = new (ulong, long)[2 * MostRuns];
    private readonly Lock _lock = new();
    private long _reads;

    /// <param name="buffer">Its length is the size of the read.</param>
    /// <exception cref="ImageException">
    /// These very bytes cannot be read. A fault elsewhere in a window does not count.
    /// </exception>
    public void Read<TReply>(ulong file, long offset, Span<byte> buffer, TReply reply) where TReply : IReadReply
    {
        Run? run = buffer.Length is >= SmallestRead and < WindowSize && tree.Locate(file) is { } extent
            ? Track(file, extent, offset, buffer.Length)
            : null;
        if (run is null || !TrySend(run, offset, buffer, reply))
        {
            if (buffer.Length >= SmallestRead)
            {
                reply.ExpectLongWork();
            }

            reply.Send(buffer[..tree.Read(file, offset, buffer)]);
            return;
        }

        LoadAhead(run, reply);
    }

    // The run that a read belongs to or starts, if any.
    private Run? Track(ulong file, Extent extent, long offset, int size)
    {
        lock (_lock)
        {
            _reads++;
            int freePlace = -1;
            for (int place = 0; place < _runs.Length; place++)
            {
                // Requests under way at the same time arrive in any order.
                Run? run = _runs[place];
                if (run?.File == file && Math.Abs(offset - run.Position) <= WindowSize)
                {
                    (run.Position, run.LastRead) = (Math.Max(run.Position, offset + size), _reads);
                    return run.HasFailed ? null : run;
                }

                bool isFree = run is null || run.Position >= run.Extent.Size || _reads - run.LastRead > ReadsUntilStale;
                freePlace = isFree ? place : freePlace;
            }

            if (freePlace >= 0 && _lastReads.AsSpan().Contains((file, offset)) && extent.Size - offset > WindowSize)
            {
                return _runs[freePlace] = new Run(file, extent) { Position = offset + size, LastRead = _reads };
            }

            _lastReads[_reads % _lastReads.Length] = (file, offset + size);
            return null;
        }
    }

    private bool TrySend<TReply>(Run run, long offset, Span<byte> buffer, TReply reply) where TReply : IReadReply
    {
        (long window, long skip) = Math.DivRem(offset, WindowSize);
        int count = (int)Math.Min(buffer.Length, run.Extent.Size - offset);
        if (count <= 0)
        {
            return false;
        }

        try
        {
            using SectorLease first = Get(run, window);
            ReadOnlySpan<byte> bytes = first.Bytes[(int)skip..];
            if (bytes.Length >= count)
            {
                reply.Send(bytes[..count]);
                return true;
            }

            using SectorLease second = Get(run, window + 1);
            bytes.CopyTo(buffer);
            second.Bytes[..(count - bytes.Length)].CopyTo(buffer[bytes.Length..]);
            reply.Send(buffer[..count]);
            return true;
        }
        catch (Exception error) when (error is ImageException or OutOfMemoryException)
        {
            run.HasFailed = true;
            return false;
        }
    }

    private long? ClaimNext(Run run)
    {
        lock (_lock)
        {
            run.NextWindow = Math.Max(run.NextWindow, run.Position / WindowSize);
            bool isWanted = run.NextWindow <= run.Position / WindowSize + WindowsAhead
                && run.NextWindow * WindowSize < run.Extent.Size;
            return isWanted ? run.NextWindow++ : null;
        }
    }

    private void LoadAhead<TReply>(Run run, TReply reply) where TReply : IReadReply
    {
        try
        {
            while (ClaimNext(run) is { } window)
            {
                reply.ExpectLongWork();
                Get(run, window).Dispose();
            }
        }
        catch (Exception)
        {
            // The request is answered already. The read that needs these bytes will meet the fault itself.
        }
    }

    private SectorLease Get(Run run, long window) =>
        _windows.Get(run, window, (int)Math.Min(WindowSize, run.Extent.Size - window * WindowSize));

    private sealed class Run(ulong file, Extent extent) : ISectorSource
    {
        public ulong File => file;

        public Extent Extent => extent;

        public CacheTier Tier => CacheTier.Data;

        /// <summary>The end of the furthest read.</summary>
        public long Position { get; set; }

        public long LastRead { get; set; }

        public long NextWindow { get; set; }

        /// <summary>Once a window has failed, each read of the run takes only its own bytes.</summary>
        public bool HasFailed { get; set; }

        public void Load(long index, Span<byte> destination) =>
            extent.Storage.Read(extent.Offset + index * WindowSize, destination);
    }
}

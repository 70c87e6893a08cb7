using XciMount.Tree;

namespace XciMount.Mounting;

/// <summary>The files that a program is expected to read next: those of an order from a rank on.</summary>
internal readonly record struct Forecast(FolderWalks.Cursor Cursor, FolderOrder Order, int First, int Count)
{
    /// <summary>Of the file whose read led to this forecast.</summary>
    public long SizeOfFileRead => Order[First - 1].Size;
}

/// <summary>Tells a program that reads through a folder from one that opens a file here and there.</summary>
internal sealed class FolderWalks(ImageTree tree)
{
    private const int MostWalks = 16;
    private const int FilesThatShowAWalk = 3;

    // Each read that meets the forecast earns a longer one, so a program that stops has had little read in vain.
    private static readonly int[] s_forecastLengths = [8, 32, 256];

    private readonly Walk?[] _walks = new Walk?[MostWalks];
    private readonly Lock _lock = new();
    private long _reads;

    /// <summary>Notes that a thread has begun to read a file.</summary>
    public Forecast? Note(ulong file, int reader)
    {
        ulong folder = tree.ParentOf(file);
        if (Track(folder, file, reader) is not { } walk)
        {
            return null;
        }

        FolderOrder[] orders = FolderOrder.Of(tree.List(folder));
        Forecast? best = null;
        lock (_lock)
        {
            for (int kind = 0; kind < FolderOrder.Kinds; kind++)
            {
                (Cursor cursor, FolderOrder order) = (walk.Cursors[kind], orders[kind]);
                foreach (ulong earlier in walk.Unranked ?? [])
                {
                    cursor.Advance(order.RankOf(earlier), order.Count);
                }

                bool isInStep = cursor.Advance(order.RankOf(file), order.Count);
                if (isInStep && cursor.Streak >= FilesThatShowAWalk && cursor.Streak > (best?.Cursor.Streak ?? 0))
                {
                    best = ForecastFrom(cursor, order);
                }
            }

            walk.Unranked = null;
        }

        return best is { Count: > 0 } ? best : null;
    }

    /// <summary>
    /// Notes that the program will not ask for this many of the forecast files, but for the one after them.
    /// </summary>
    public void NotePushed(Forecast forecast, int count)
    {
        lock (_lock)
        {
            forecast.Cursor.Expect(forecast.First + count);
        }
    }

    /// <summary>Makes the program show its walk anew before there is another forecast.</summary>
    public void Doubt(Forecast forecast)
    {
        lock (_lock)
        {
            forecast.Cursor.Streak = 0;
        }
    }

    // The last file is left out. Only a read of it shows that the program has gone through all that was pushed.
    private static Forecast ForecastFrom(Cursor cursor, FolderOrder order)
    {
        int length = s_forecastLengths[Math.Min(cursor.Streak - FilesThatShowAWalk, s_forecastLengths.Length - 1)];
        return new Forecast(cursor, order, cursor.Next, Math.Min(length, order.Count - 1 - cursor.Next));
    }

    // Null for the first reads in a folder, which must not even cost the folder's listing.
    private Walk? Track(ulong folder, ulong file, int reader)
    {
        lock (_lock)
        {
            _reads++;
            Walk? previous = null;
            int oldest = 0;
            for (int place = 0; place < MostWalks; place++)
            {
                Walk? walk = _walks[place];
                if (walk?.Folder == folder)
                {
                    (walk.Reader, walk.LastRead) = (reader, _reads);
                    return walk.Postpones(file) ? null : walk;
                }

                previous = walk?.Reader == reader && walk.LastRead > (previous?.LastRead ?? 0) ? walk : previous;
                oldest = (walk?.LastRead ?? 0) < (_walks[oldest]?.LastRead ?? 0) ? place : oldest;
            }

            // A reader that has gone through one folder to its end is trusted from the first file of the next.
            Cursor[] cursors = new Cursor[FolderOrder.Kinds];
            for (int kind = 0; kind < cursors.Length; kind++)
            {
                int streak = previous?.Cursors[kind] is { IsAtEnd: true } done ? done.Streak : 0;
                cursors[kind] = new Cursor { Streak = streak };
            }

            bool isTrusted = Array.Exists(cursors, cursor => cursor.Streak > 0);
            Walk begun =
                new(folder, cursors) { Reader = reader, LastRead = _reads, Unranked = isTrusted ? null : [file] };
            _walks[oldest] = begun;
            return isTrusted ? begun : null;
        }
    }

    /// <summary>How far a folder has been read, if it is being read in one kind of order.</summary>
    internal sealed class Cursor
    {
        private int _last = -1;

        /// <summary>The rank of the first file that was neither read nor pushed.</summary>
        public int Next { get; private set; }

        /// <summary>How many reads in a row were of that file.</summary>
        public int Streak { get; set; }

        public bool IsAtEnd { get; private set; }

        public void Expect(int rank) => Next = Math.Max(rank, _last + 1);

        /// <summary>True if the read is the one that was due.</summary>
        public bool Advance(int rank, int count)
        {
            bool isDue = rank == Next;
            bool wasPushed = rank > _last && rank < Next;
            _last = rank;
            IsAtEnd = rank == count - 1;
            if (!wasPushed)
            {
                Streak = isDue ? Math.Min(Streak + 1, FilesThatShowAWalk + s_forecastLengths.Length) : 1;
                Next = rank + 1;
            }

            return isDue;
        }
    }

    private sealed class Walk(ulong folder, Cursor[] cursors)
    {
        public ulong Folder => folder;

        public Cursor[] Cursors => cursors;

        public int Reader { get; set; }

        public long LastRead { get; set; }

        /// <summary>The first files that were read, until there are enough to make the listing worth having.</summary>
        public List<ulong>? Unranked { get; set; }

        public bool Postpones(ulong file)
        {
            if (Unranked is not { Count: < FilesThatShowAWalk - 1 })
            {
                return false;
            }

            Unranked.Add(file);
            return true;
        }
    }
}

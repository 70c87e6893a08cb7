using XciMount.Sources.Native;

namespace XciMount.Sources;

/// <summary>Keeps the number of open files bounded, by closing the one that has gone unread the longest.</summary>
internal sealed class HandlePool(int capacity)
{
    private const int FewestHandles = 4;
    private const int MostHandles = 256;

    // The rest is for the runtime, the files that a job writes, and reads that outlast their handle's place.
    private const int PartOfLimit = 6;

    private readonly HashSet<ImagePart> _open = [];
    private readonly Lock _lock = new();
    private long _uses;

    public static int DefaultCapacity => OperatingSystem.IsLinux()
        ? (int)Math.Clamp(Descriptors.Limit / PartOfLimit, FewestHandles, MostHandles)
        : MostHandles;

    public bool IsClosed { get; private set; }

    public long CountUse() => Interlocked.Increment(ref _uses);

    /// <summary>Takes note that a part has opened its file.</summary>
    public void Admit(ImagePart part)
    {
        ImagePart? surplus;
        lock (_lock)
        {
            surplus = IsClosed ? part : MakeRoomFor(part);
        }

        // Closing a file on a share can wait for the server.
        surplus?.Close();
    }

    public void CloseAll()
    {
        ImagePart[] parts;
        lock (_lock)
        {
            IsClosed = true;
            parts = [.. _open];
            _open.Clear();
        }

        Array.ForEach(parts, part => part.Close());
    }

    private ImagePart? MakeRoomFor(ImagePart part)
    {
        ImagePart? oldest = _open.Count >= capacity && !_open.Contains(part) ? _open.MinBy(open => open.LastUse) : null;
        if (oldest is not null)
        {
            _open.Remove(oldest);
        }

        _open.Add(part);
        return oldest;
    }
}

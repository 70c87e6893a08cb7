using XciMount.Faults;
using XciMount.Sources.Scheduling;

namespace XciMount.Sources;

/// <summary>
/// One file of a dump. Its handle comes and goes: the pool may close it, a share may be mounted again, and a copy may
/// take the file's place. Whatever happens, a read gives the bytes of the image that was first opened, or fails.
/// </summary>
internal sealed class ImagePart : IFetchSource
{
    private const int MostAttempts = 4;
    private const int MillisecondsBetweenLooks = 500;

    // A file that stays as it is for this long is taken to be written to its end.
    private const int MillisecondsToSettle = 100;

    private readonly HandlePool _pool;
    private readonly Fingerprint _fingerprint = new();
    private readonly HeaderClusters _clusters = new();
    private readonly Lock _renewal = new();
    private OpenFile? _open;
    private FileState _accepted;
    private long _nextLook;

    // The file has changed since it was opened at the path, so the path may lead elsewhere by now.
    private bool _mayBeDisplaced = !FileState.IsCheap;

    private ImagePart(string path, OpenFile file, long length, HandlePool pool)
    {
        FullPath = path;
        Length = length;
        _pool = pool;
        _open = file;
        _accepted = file.State;
        _nextLook = Environment.TickCount64 + MillisecondsBetweenLooks;
    }

    public string FullPath { get; }

    /// <summary>As it was when first opened.</summary>
    public long Length { get; }

    /// <summary>When it was last read, by the pool's count.</summary>
    public long LastUse { get; private set; }

    /// <summary>Equal for the files of one drive or share.</summary>
    public string Drive => $"{Path.GetPathRoot(FullPath)}{_accepted.Device}";

    private string Name => Path.GetFileName(FullPath);

    /// <exception cref="IOException">So does any other error of the file system.</exception>
    /// <exception cref="NotSupportedException">It is a pipe or a terminal.</exception>
    public static ImagePart Open(string path, HandlePool pool)
    {
        string fullPath = Path.GetFullPath(path);
        OpenFile file = OpenFile.At(fullPath);
        try
        {
            ImagePart part = new(fullPath, file, file.Measure(), pool) { LastUse = pool.CountUse() };
            pool.Admit(part);
            return part;
        }
        catch
        {
            file.Handle.Dispose();
            throw;
        }
    }

    /// <exception cref="DamagedDataException">Always a passing fault.</exception>
    public void Read(long offset, Span<byte> destination)
    {
        _clusters.FetchAround(this, offset, destination.Length);
        if (ReadUnchanged(offset, destination) < destination.Length)
        {
            throw SourceFaults.Shrunk(Name);
        }

        _fingerprint.Note(offset, destination);
    }

    public Action? BeginFetch(long offset, int length) =>
        _open is { } file ? Fetches.Begin(file.Handle, offset, length) : null;

    /// <summary>Whether the file holds more by now than when it was first opened.</summary>
    public bool HasGrown() => ReadUnchanged(Length, stackalloc byte[1]) > 0;

    /// <summary>
    /// Gives up the handle. A read under way keeps it until it is done, and the next opens the file again.
    /// </summary>
    public void Close() => Interlocked.Exchange(ref _open, null)?.Handle.Dispose();

    private int ReadUnchanged(long offset, Span<byte> destination)
    {
        LastUse = _pool.CountUse();
        OpenFile? file = _open;
        bool isBroken = false;
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            try
            {
                bool isRenewed = attempt > 0 || file is null;
                file = isRenewed ? Renew(file, isBroken) : file!;
                int count = file.Read(offset, destination);
                if (IsUnchanged(file, isRenewed))
                {
                    return count;
                }
            }
            catch (ObjectDisposedException) when (!_pool.IsClosed)
            {
                // The pool took the handle for another file, which says nothing about this one.
                (file, attempt) = (null, attempt - 1);
            }
            catch (Exception error) when (OpenFile.IsFault(error))
            {
                // The first error may be that of a stale handle, and is worth a new one.
                if (isBroken)
                {
                    throw SourceFaults.CannotRead(Name, error);
                }

                isBroken = true;
            }
        }

        throw SourceFaults.BeingWritten(Name);
    }

    // Asked after the read, since a write sets the time before it changes a byte.
    private bool IsUnchanged(OpenFile file, bool isRenewed)
    {
        bool isLookDue = Environment.TickCount64 >= _nextLook;
        if (isLookDue && _mayBeDisplaced && !isRenewed)
        {
            return false;
        }

        if (!isLookDue && !FileState.IsCheap)
        {
            return true;
        }

        FileState state = FileState.Of(file.Handle, mayAskServer: isLookDue);

        // A file that is still being appended to would never be found twice in one state.
        bool isUnchanged = state == file.State || (isRenewed && state.Size > file.State.Size);
        if (isLookDue && isUnchanged)
        {
            _nextLook = Environment.TickCount64 + MillisecondsBetweenLooks;
        }

        return isUnchanged;
    }

    private OpenFile Renew(OpenFile? doubted, bool isBroken)
    {
        OpenFile renewed;
        lock (_renewal)
        {
            OpenFile? held = _open is { Handle.IsClosed: false } open ? open : null;
            if (held is not null && !ReferenceEquals(held, doubted))
            {
                return held;
            }

            renewed = held is null || isBroken ? OpenAgain() : TryPath(held) ?? Accept(held, isAtPath: false);
            OpenFile? replaced = Interlocked.Exchange(ref _open, renewed);
            if (replaced?.Handle != renewed.Handle)
            {
                replaced?.Handle.Dispose();
            }
        }

        _pool.Admit(this);
        return renewed;
    }

    // A file that was deleted or replaced is still there for its handle, and serves until a whole copy stands in its
    // place.
    private OpenFile? TryPath(OpenFile held)
    {
        try
        {
            FileFacts found = FileFacts.Of(FullPath);
            if ((found.Size, found.Modified, found.Changed) == (_accepted.Size, _accepted.Modified, _accepted.Changed))
            {
                return Accept(held, isAtPath: true);
            }

            return found.Size >= Length ? OpenAgain() : null;
        }
        catch (Exception error) when (OpenFile.IsFault(error) || error is ImageException)
        {
            return null;
        }
    }

    private OpenFile OpenAgain()
    {
        OpenFile file = OpenFile.At(FullPath);
        try
        {
            return Accept(file, isAtPath: true);
        }
        catch
        {
            file.Handle.Dispose();
            throw;
        }
    }

    private OpenFile Accept(OpenFile file, bool isAtPath)
    {
        FileState state = FileState.Of(file.Handle);

        // A device shows no sign of a new medium.
        if ((state != _accepted || state.Size == 0) && !_fingerprint.Matches(file))
        {
            throw SourceFaults.Replaced(Name);
        }

        // Where a copy overwrites without truncating, the right headers stand before the wrong content for a while.
        if (state.Size == _accepted.Size && (state.Modified, state.Changed) != (_accepted.Modified, _accepted.Changed))
        {
            Thread.Sleep(MillisecondsToSettle);
            if (FileState.Of(file.Handle) != state)
            {
                throw SourceFaults.BeingWritten(Name);
            }
        }

        _accepted = state;
        _mayBeDisplaced = !isAtPath || !FileState.IsCheap;
        return new OpenFile(file.Handle, state);
    }
}

using System.Diagnostics;
using Microsoft.Win32.SafeHandles;
using XciMount.Storage;

namespace XciMount.Extraction;

/// <summary>
/// A file being written under a temporary name, by one thread or several. The last to leave names or deletes it.
/// </summary>
internal sealed class PartFile(PlannedFile file, string partPath, bool replaces)
{
    public const int ChunkSize = 512 << 10;

    private readonly SafeFileHandle _handle =
        File.OpenHandle(partPath, FileMode.CreateNew, FileAccess.Write, FileShare.None, OptionsFor(file));

    // The first chunk is shorter by this much, so that no two share a block of the storage.
    private long _claimed = file.Extent is { Size: > ChunkSize, Storage: BlockStorage blocks }
        ? -(file.Extent.Offset % Math.Min(blocks.BlockSize, ChunkSize))
        : 0;

    private long _written;
    private int _writers = 1;

    public PlannedFile Planned => file;

    public long Unclaimed => Math.Clamp(file.Extent.Size - Volatile.Read(ref _claimed), 0, file.Extent.Size);

    public long Unwritten => file.Extent.Size - Volatile.Read(ref _written);

    /// <summary>Becomes one more of its writers, unless the last has left.</summary>
    public bool TryJoin()
    {
        lock (_handle)
        {
            if (_writers == 0)
            {
                return false;
            }

            _writers++;
            return true;
        }
    }

    /// <summary>
    /// Copies the next chunk that no writer has taken, and returns its length: zero when none is left.
    /// </summary>
    public int CopyChunk(Span<byte> buffer, CopyPace pace)
    {
        long end = Interlocked.Add(ref _claimed, ChunkSize);
        long offset = Math.Max(end - ChunkSize, 0);
        Span<byte> chunk = buffer[..(int)Math.Clamp(file.Extent.Size - offset, 0, end - offset)];
        if (!chunk.IsEmpty)
        {
            long readStart = Stopwatch.GetTimestamp();
            file.Extent.Storage.Read(file.Extent.Offset + offset, chunk);
            pace.Note(chunk.Length, Stopwatch.GetElapsedTime(readStart));
            RandomAccess.Write(_handle, chunk, offset);
            Interlocked.Add(ref _written, chunk.Length);
        }

        return chunk.Length;
    }

    /// <summary>Makes the other writers stop.</summary>
    public void Abandon() => Interlocked.Exchange(ref _claimed, file.Extent.Size);

    /// <summary>Whether the caller was the last writer, who must call <see cref="Finish"/>.</summary>
    public bool Leave()
    {
        lock (_handle)
        {
            return --_writers == 0;
        }
    }

    /// <summary>Gives a whole file its name and returns true; deletes any other.</summary>
    public bool Finish()
    {
        bool isNamed = false;
        try
        {
            if (Unwritten == 0)
            {
                File.SetLastWriteTimeUtc(_handle, DateTime.UnixEpoch.AddSeconds(file.Time));
                _handle.Dispose();
                WhenFree(Rename);
                isNamed = true;
            }

            return isNamed;
        }
        finally
        {
            if (!isNamed)
            {
                _handle.Dispose();
                WhenFree(() => File.Delete(partPath));
            }
        }
    }

    // Windows lets only one request at a time through a synchronous handle.
    private static FileOptions OptionsFor(PlannedFile file) =>
        OperatingSystem.IsWindows() && WorkOrder.IsLarge(file) ? FileOptions.Asynchronous : FileOptions.None;

    private static void WhenFree(Action action)
    {
        if (OperatingSystem.IsWindows())
        {
            HeldFiles.Retry(action);
        }
        else
        {
            action();
        }
    }

    // Checked also where nothing was in the way: on a disk that ignores case, a twin may be by now.
    private void Rename() => File.Move(partPath, file.DiskPath, overwrite: replaces);
}

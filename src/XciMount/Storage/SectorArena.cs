using XciMount.Storage.Native;

namespace XciMount.Storage;

/// <summary>
/// One block of memory, in large pages, that a growing cache takes its first buffers from. Not thread-safe.
/// </summary>
/// <param name="adviseLargePages">Gets the block's address and length.</param>
internal sealed class SectorArena(long capacity, Action<nint, nint> adviseLargePages)
{
    // The whole block counts against a container's memory limit, however little of it is used.
    private readonly int _size = (int)Math.Min(capacity, Math.Min(1 << 30, MemoryBudget.Limit / 8));
    private byte[]? _memory;
    private int _next;
    private long _lost;

    /// <summary>
    /// Buffers cannot be given back one by one. Once an eighth lies unused, the cache should let go of them all.
    /// </summary>
    public bool IsWasteful => _lost > _size / 8;

    /// <summary>A buffer, or null if the block has no room for it.</summary>
    public unsafe ArraySegment<byte>? Take(int size)
    {
        if (_memory is null)
        {
            _memory = GC.AllocateUninitializedArray<byte>(_size, pinned: true);
            fixed (byte* start = _memory)
            {
                _next = (int)(-(nint)start & (LargePages.Size - 1));
                adviseLargePages((nint)start + _next, Math.Max(_size - _next, 0));
            }
        }

        if (size > _size - _next)
        {
            return null;
        }

        _next += size;
        return new ArraySegment<byte>(_memory, _next - size, size);
    }

    public bool Holds(ArraySegment<byte> buffer) => buffer.Array == _memory;

    /// <summary>Notes that a buffer will not be used again.</summary>
    public void Lose(ArraySegment<byte> buffer) => _lost += Holds(buffer) ? buffer.Count : 0;
}

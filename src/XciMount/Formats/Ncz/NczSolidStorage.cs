using XciMount.Storage;

namespace XciMount.Formats.Ncz;

/// <summary>
/// The body of an NCZ as one Zstandard stream. It is unpacked once, only as far as it is read, into a spill file, so
/// that reads in any order cost one pass and no memory.
/// </summary>
internal sealed class NczSolidStorage(IStorage packed, long length) : IStorage, IDisposable
{
    private const long LongLeap = 64 << 20;

    // The one lock that is held during I/O: a stream has a single position. Reads of what is unpacked pass it by.
    private readonly Lock _unpacking = new();
    private SpillFile? _spill;
    private SolidDecoder? _decoder;
    private long _unpacked;

    public long Length => length;

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        long end = offset + destination.Length;
        if (end - Volatile.Read(ref _unpacked) is > LongLeap and long leap)
        {
            SpillFile.RequireRoom(leap);
        }

        while (Volatile.Read(ref _unpacked) < end)
        {
            // One step at a time, so that a near read does not wait for a far one.
            lock (_unpacking)
            {
                if (_unpacked < end)
                {
                    UnpackStep();
                }
            }
        }

        _spill?.Read(offset, destination);
    }

    public void Dispose()
    {
        lock (_unpacking)
        {
            _decoder?.Dispose();
            _spill?.Dispose();
        }
    }

    // If a read or write fails, nothing has moved on, so the next read can try again.
    private void UnpackStep()
    {
        _spill ??= SpillFile.Create();
        _decoder ??= new SolidDecoder(packed);
        ReadOnlySpan<byte> next = _decoder.Peek();
        _spill.Write(_unpacked, next);
        Volatile.Write(ref _unpacked, _unpacked + next.Length);
        _decoder.Advance();
        if (_unpacked >= length)
        {
            _decoder.Dispose();
            _decoder = null;
        }
    }
}

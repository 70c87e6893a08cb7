using XciMount.Faults;
using XciMount.Storage;
using XciMount.Storage.Native;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>Reads a stream's packed bytes forwards in large pieces, each byte once.</summary>
internal sealed class PackedInput(IStorage packed) : IDisposable
{
    private const int BufferSize = 2 * SolidDecoder.LargestBlock;

    private readonly NativeBytes _buffer = new(BufferSize);
    private long _start;
    private int _length;

    /// <summary>The bytes, which stay valid until the next call. At most a block's worth can be asked for.</summary>
    public ReadOnlySpan<byte> Get(long offset, int count)
    {
        if (!packed.Contains(offset, count))
        {
            throw SolidDecoder.Corrupt();
        }

        if (offset < _start || offset + count > _start + _length)
        {
            Refill(offset, count);
        }

        return _buffer.Span.Slice((int)(offset - _start), count);
    }

    public void Dispose() => _buffer.Dispose();

    private void Refill(long offset, int count)
    {
        int kept = offset < _start ? 0 : (int)Math.Max(_start + _length - offset, 0);
        _buffer.Span.Slice(_length - kept, kept).CopyTo(_buffer.Span);
        _start = offset;
        _length = kept;
        try
        {
            FillTo((int)Math.Min(BufferSize, packed.Length - offset));
        }
        catch (ImageException fault) when (!fault.IsPassing)
        {
            // The dump may be cut off just behind what is needed.
            FillTo(count);
        }
    }

    private void FillTo(int length)
    {
        packed.Read(_start + _length, _buffer.Span[_length..length]);
        _length = length;
    }
}

using XciMount.Storage.Native;

namespace XciMount.Formats.Ncz.Solid;

/// <summary>A run of bytes that may lie in two parts.</summary>
internal readonly ref struct RingSlice(Span<byte> first, Span<byte> second)
{
    public Span<byte> First { get; } = first;

    public Span<byte> Second { get; } = second;

    public void CopyTo(Span<byte> destination)
    {
        First.CopyTo(destination);
        Second.CopyTo(destination[First.Length..]);
    }

    public void CopyFrom(ReadOnlySpan<byte> source)
    {
        source[..First.Length].CopyTo(First);
        source[First.Length..].CopyTo(Second);
    }
}

/// <summary>
/// The bytes that a decoder made last, each at its position modulo the ring's size. The <paramref name="reach"/> bytes
/// before a block stay as they are while it is written, so other threads may read them meanwhile.
/// </summary>
internal sealed unsafe class WindowRing(int reach) : IDisposable
{
    // A block is written in one piece, so one that passes the ring's end runs on into a spare block.
    private readonly NativeBytes _bytes = new(reach + 2 * SolidDecoder.LargestBlock);

    public int Reach => reach;

    public byte* Start => _bytes.Start;

    public byte* End => Start + Size;

    private int Size => reach + SolidDecoder.LargestBlock;

    public byte* At(long position) => Start + position % Size;

    public RingSlice Slice(long position, int count)
    {
        int offset = (int)(position % Size);
        int first = Math.Min(count, Size - offset);
        return new RingSlice(_bytes.Span.Slice(offset, first), _bytes.Span[..(count - first)]);
    }

    /// <summary>Moves to the ring's start what a block has written past its end.</summary>
    public void Wrap(long position, int count)
    {
        int excess = Math.Max((int)(position % Size) + count - Size, 0);
        _bytes.Span.Slice(Size, excess).CopyTo(_bytes.Span);
    }

    public void CopyTo(WindowRing other, long position, int count)
    {
        RingSlice slice = Slice(position, count);
        other.Slice(position, slice.First.Length).CopyFrom(slice.First);
        other.Slice(position + slice.First.Length, slice.Second.Length).CopyFrom(slice.Second);
    }

    public void Dispose() => _bytes.Dispose();
}

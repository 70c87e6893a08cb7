namespace XciMount.CardWriter;

/// <summary>Blobs placed one after another, with zeros in the gaps.</summary>
internal sealed class Layout : Blob
{
    private readonly List<(long Offset, Blob Data)> _pieces = [];
    private long _length;

    public override long Length => _length;

    /// <summary>Returns the offset at which the data was placed.</summary>
    public long Add(Blob data, long alignment = 1)
    {
        long offset = Align(alignment).Length;
        if (data.Length > 0)
        {
            _pieces.Add((offset, data));
            _length += data.Length;
        }

        return offset;
    }

    public Layout Align(long alignment)
    {
        _length = _length.RoundUp(alignment);
        return this;
    }

    public override void Read(long offset, Span<byte> destination)
    {
        destination.Clear();
        long end = offset + destination.Length;
        for (int i = _pieces.IndexAt(offset, piece => piece.Offset); i < _pieces.Count && _pieces[i].Offset < end; i++)
        {
            (long start, Blob data) = _pieces[i];
            long from = Math.Max(start, offset);
            long to = Math.Min(start + data.Length, end);
            if (from < to)
            {
                data.Read(from - start, destination[(int)(from - offset)..(int)(to - offset)]);
            }
        }
    }
}

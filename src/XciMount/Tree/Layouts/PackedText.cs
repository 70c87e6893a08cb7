using System.Security.Cryptography;
using K4os.Compression.LZ4;
using XciMount.Images.Summaries;
using XciMount.Storage;

namespace XciMount.Tree.Layouts;

/// <summary>
/// A generated file that is kept in memory as LZ4 blocks: the JSON of 10,000 titles shrinks to a fraction.
/// </summary>
internal sealed class PackedText : Stream, IStorage
{
    private const int BlockSize = 64 << 10;

    private readonly List<byte[]> _blocks = [];
    private readonly byte[] _pending = new byte[BlockSize];
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private long _length;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => _length;

    public override long Position
    {
        get => _length;
        set => throw new NotSupportedException();
    }

    public static FileContent Of(Action<Stream> write)
    {
        using PackedText text = new();
        write(text);
        return new FileContent(text, Stamp.OfBase(Fingerprints.FromHash(text._hash.GetHashAndReset())));
    }

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        while (!destination.IsEmpty)
        {
            (long index, long skip) = Math.DivRem(offset, BlockSize);
            byte[] block = index < _blocks.Count ? LZ4Pickler.Unpickle(_blocks[(int)index]) : _pending;
            int count = Math.Min(BlockSize - (int)skip, destination.Length);
            block.AsSpan((int)skip, count).CopyTo(destination);
            offset += count;
            destination = destination[count..];
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _hash.AppendData(buffer);
        while (!buffer.IsEmpty)
        {
            int filled = (int)(_length % BlockSize);
            int count = Math.Min(BlockSize - filled, buffer.Length);
            buffer[..count].CopyTo(_pending.AsSpan(filled));
            buffer = buffer[count..];
            _length += count;
            if (filled + count == BlockSize)
            {
                _blocks.Add(LZ4Pickler.Pickle(_pending));
            }
        }
    }

    public override void Flush()
    {
        // The last, short block is read from where it lies.
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    /// <summary>Ends the writing. What was written stays readable.</summary>
    protected override void Dispose(bool disposing)
    {
        _hash.Dispose();
        base.Dispose(disposing);
    }
}

using System.Security.Cryptography;

namespace XciMount.CardWriter;

/// <summary>Bytes that are produced when read, so that an image need not fit in an array.</summary>
public abstract class Blob
{
    public abstract long Length { get; }

    public static implicit operator Blob(byte[] bytes) => new ArrayBlob(bytes);

    public static Blob Filled(long length, byte value) => new FilledBlob(length, value);

    public abstract void Read(long offset, Span<byte> destination);

    public Blob Slice(long offset, long length) => new SliceBlob(this, offset, length);

    /// <summary>Returns a fresh copy, which the caller may damage.</summary>
    public byte[] ToArray()
    {
        byte[] bytes = new byte[Length];
        Read(0, bytes);
        return bytes;
    }

    public void Save(string path)
    {
        using FileStream file = File.Create(path);
        foreach (ReadOnlyMemory<byte> chunk in Chunks())
        {
            file.Write(chunk.Span);
        }
    }

    /// <summary>Writes parts of the given size, each to the path that its number gives, and returns the paths.</summary>
    public IReadOnlyList<string> SaveParts(long partSize, Func<int, string> pathOfPart)
    {
        List<string> paths = [];
        for (long offset = 0; offset < Length; offset += partSize)
        {
            paths.Add(pathOfPart(paths.Count));
            Slice(offset, Math.Min(partSize, Length - offset)).Save(paths[^1]);
        }

        return paths;
    }

    /// <summary>The chunks share one buffer: each is valid until the next is asked for.</summary>
    internal IEnumerable<ReadOnlyMemory<byte>> Chunks(int size = 1 << 20)
    {
        byte[] buffer = new byte[Math.Min(size, Length)];
        for (long offset = 0; offset < Length; offset += size)
        {
            Memory<byte> chunk = buffer.AsMemory(0, (int)Math.Min(size, Length - offset));
            Read(offset, chunk.Span);
            yield return chunk;
        }
    }

    internal byte[] Sha256()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (ReadOnlyMemory<byte> chunk in Chunks())
        {
            hash.AppendData(chunk.Span);
        }

        return hash.GetHashAndReset();
    }

    internal Blob Mutated(Action<byte[]>? mutate) => mutate is null ? this : ToArray().Mutated(mutate);

    private sealed class ArrayBlob(byte[] bytes) : Blob
    {
        public override long Length => bytes.Length;

        public override void Read(long offset, Span<byte> destination) => bytes.AsSpan((int)offset, destination.Length).CopyTo(destination);
    }

    private sealed class FilledBlob(long length, byte value) : Blob
    {
        public override long Length => length;

        public override void Read(long offset, Span<byte> destination) => destination.Fill(value);
    }

    private sealed class SliceBlob(Blob whole, long start, long length) : Blob
    {
        public override long Length => length;

        public override void Read(long offset, Span<byte> destination) => whole.Read(start + offset, destination);
    }
}

using System.Buffers;
using System.Buffers.Binary;

namespace XciMount.CardWriter;

/// <summary>A stretch of an NCA under one upper counter, or under none where it is plain. Its bounds are multiples of 16.</summary>
internal readonly record struct CtrRun(long Offset, long Size, ulong? UpperCounter, bool IsSubsection = false)
{
    public long End => Offset + Size;
}

/// <summary>Applies AES-CTR to the runs of data that lies at <paramref name="origin"/> in its NCA.</summary>
internal sealed class CtrBlob(Blob data, long origin, byte[] key, IReadOnlyList<CtrRun> runs) : Blob
{
    public override long Length => data.Length;

    public override void Read(long offset, Span<byte> destination)
    {
        data.Read(offset, destination);
        long start = origin + offset;
        long first = start & ~15;
        int size = (int)((start + destination.Length).RoundUp(16) - first);
        byte[] stream = ArrayPool<byte>.Shared.Rent(size);
        List<Range> plain = [];
        for (int i = runs.IndexAt(first, run => run.Offset); i < runs.Count && runs[i].Offset < first + size; i++)
        {
            int from = (int)Math.Max(runs[i].Offset - first, 0);
            int to = (int)Math.Min(runs[i].End - first, size);
            if (runs[i].UpperCounter is not ulong upper)
            {
                plain.Add(from..to);
                continue;
            }

            for (int at = from; at < to; at += 16)
            {
                BinaryPrimitives.WriteUInt64BigEndian(stream.AsSpan(at), upper);
                BinaryPrimitives.WriteInt64BigEndian(stream.AsSpan(at + 8), (first + at) / 16);
            }
        }

        Ciphers.EncryptEcbInPlace(key, stream.AsSpan(0, size));
        plain.ForEach(range => stream.AsSpan(range).Clear());
        Ciphers.Xor(destination, stream.AsSpan((int)(start - first)));
        ArrayPool<byte>.Shared.Return(stream);
    }
}

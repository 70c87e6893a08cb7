using System.Buffers;
using K4os.Compression.LZ4;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

internal enum CompressedKind : byte
{
    Stored = 0,
    Zeros = 1,
    Lz4 = 3,
}

/// <summary>
/// The run around an offset, which lies <paramref name="Skip"/> bytes into it and <paramref name="Left"/> before its
/// end.
/// </summary>
internal readonly record struct CompressedRun(
    CompressedKind Kind, long StoredOffset, long StoredSize, long Skip, long Left)
{
    public long Length => Skip + Left;
}

/// <summary>A section's data as runs that are stored, all zeros, or one LZ4 block.</summary>
internal sealed class CompressedStorage(BucketTree table, IStorage stored, SectorCache cache)
    : MappedStorage(table, table.End), ISectorSource
{
    public const int EntrySize = 0x18;
    public const string TableName = "the compression table";

    private const int LargestBatch = 1 << 20;
    private const int LargestPadding = 0x40;
    private const long BestLz4Ratio = 255;

    // A read this large unpacks the runs at its ends for itself. That costs less than keeping them for its neighbours.
    private const int RunsInLargeRead = 4;

    public CacheTier Tier => CacheTier.Data;

    public override void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        Span<byte> entry = stackalloc byte[EntrySize];
        int longestCutRun = destination.Length / RunsInLargeRead;
        while (!destination.IsEmpty)
        {
            int count = ReadBatch(offset, destination, longestCutRun);
            if (count == 0)
            {
                count = (int)Math.Min(destination.Length, Table.Find(offset, entry) - offset);
                base.Read(offset, destination[..count]);
            }

            offset += count;
            destination = destination[count..];
        }
    }

    public CompressedRun RunAt(long offset)
    {
        Span<byte> entry = stackalloc byte[EntrySize];
        long end = Table.Find(offset, entry);
        return new CompressedRun(
            KindOf(entry), entry.ClampedSize(8), entry.U32(0x14), Skip: offset - (long)entry.U64(0),
            Left: end - offset);
    }

    /// <summary>Decompresses the LZ4 run that starts at <paramref name="index"/>.</summary>
    public void Load(long index, Span<byte> destination)
    {
        if (ReadBatch(index, destination, longestCutRun: 0) != destination.Length)
        {
            throw WrongSize();
        }
    }

    protected override void ReadRun(ReadOnlySpan<byte> entry, long runLength, long skip, Span<byte> destination)
    {
        switch (KindOf(entry))
        {
            case CompressedKind.Stored:
                stored.Read(entry.Size(8, TableName) + skip, destination);
                break;
            case CompressedKind.Zeros:
                destination.Clear();
                break;
            case CompressedKind.Lz4 when runLength > Limits.BlockSize:
                throw DamagedDataException.PastLimit("the size of an LZ4 block", Limits.BlockSize);
            case CompressedKind.Lz4 when !HasPossibleSize(entry.U32(0x14), runLength):
                throw WrongSize();
            case CompressedKind.Lz4:
                using (SectorLease block = cache.Get(this, (long)entry.U64(0), (int)runLength))
                {
                    block.Bytes.Slice((int)skip, destination.Length).CopyTo(destination);
                }

                break;
            default:
                throw DamagedDataException.Malformed(TableName, $"compression type {entry[0x10]} is unknown");
        }
    }

    private static CompressedKind KindOf(ReadOnlySpan<byte> entry) => (CompressedKind)entry[0x10];

    // Asked first, so that a run costs what the smaller of its two sizes allows.
    private static bool HasPossibleSize(long storedSize, long runLength) =>
        runLength <= Math.Min(Limits.BlockSize, storedSize * BestLz4Ratio)
        && storedSize <= LZ4Codec.MaximumOutputSize((int)runLength);

    private static DamagedDataException WrongSize() =>
        DamagedDataException.Malformed("an LZ4 block", "it does not unpack to its stated size");

    private static void UnpackPart(ReadOnlySpan<byte> packed, CompressedRun run, Span<byte> part)
    {
        if (part.Length == run.Length)
        {
            Unpack(packed, part);
            return;
        }

        byte[] whole = ArrayPool<byte>.Shared.Rent((int)run.Length);
        try
        {
            Unpack(packed, whole.AsSpan(0, (int)run.Length));
            whole.AsSpan((int)run.Skip, part.Length).CopyTo(part);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(whole);
        }
    }

    private static void Unpack(ReadOnlySpan<byte> packed, Span<byte> whole)
    {
        if (LZ4Codec.Decode(packed, whole) != whole.Length)
        {
            throw WrongSize();
        }
    }

    // Reads the LZ4 runs at the start of the destination, as far as they lie side by side, with one read of the layer
    // below: that lets it check many blocks at once. Returns the bytes filled.
    private int ReadBatch(long offset, Span<byte> destination, int longestCutRun)
    {
        (long storedStart, long storedEnd, int length) = (0, 0, 0);
        while (length < destination.Length && storedEnd - storedStart < LargestBatch)
        {
            CompressedRun run = RunAt(offset + length);
            bool isCut = run.Skip > 0 || run.Left > destination.Length - length;
            bool isNext = length == 0 || run.StoredOffset - storedEnd is >= 0 and <= LargestPadding;
            if (run.Kind != CompressedKind.Lz4 || (isCut && run.Length > longestCutRun) || !isNext
                || !HasPossibleSize(run.StoredSize, run.Length))
            {
                break;
            }

            storedStart = length == 0 ? run.StoredOffset : storedStart;
            storedEnd = run.StoredOffset + run.StoredSize;
            length = (int)Math.Min(length + run.Left, destination.Length);
        }

        if (length > 0)
        {
            Decompress(offset, storedStart, (int)(storedEnd - storedStart), destination[..length]);
        }

        return length;
    }

    private void Decompress(long offset, long storedStart, int storedLength, Span<byte> destination)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(storedLength);
        try
        {
            stored.Read(storedStart, buffer.AsSpan(0, storedLength));
            for (int done = 0, count; done < destination.Length; done += count)
            {
                CompressedRun run = RunAt(offset + done);
                long at = run.StoredOffset - storedStart;

                // The bounds hold unless an unverified table changed on disk between the two passes.
                if (at < 0 || at + run.StoredSize > storedLength || run.Length > Limits.BlockSize)
                {
                    throw WrongSize();
                }

                count = (int)Math.Min(run.Left, destination.Length - done);
                UnpackPart(buffer.AsSpan((int)at, (int)run.StoredSize), run, destination.Slice(done, count));
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}

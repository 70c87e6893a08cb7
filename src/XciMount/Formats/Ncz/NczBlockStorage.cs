using System.Buffers;
using System.Collections.Concurrent;
using XciMount.Faults;
using XciMount.Storage;
using ZstdSharp;

namespace XciMount.Formats.Ncz;

/// <summary>The body of an NCZ as independent Zstandard blocks.</summary>
internal sealed class NczBlockStorage : BlockStorage
{
    private const int HeaderSize = 0x18;

    private static readonly ConcurrentBag<Decompressor> s_idleDecompressors = [];

    private readonly IStorage _packed;
    private readonly long[] _offsets;

    private NczBlockStorage(IStorage packed, long[] offsets, long length, int blockSize, SectorCache cache)
        : base(length, blockSize, cache, CacheTier.Data)
    {
        _packed = packed;
        _offsets = offsets;
    }

    public static NczBlockStorage Open(IStorage packed, SectorCache cache)
    {
        byte[] header = packed.ReadBytes(0, HeaderSize);
        (int sizeLog, uint count, long length) = (header[0xB], header.U32(0xC), header.Size(0x10, NczStorage.What));
        if (sizeLog > Limits.NczBlockSizeLog)
        {
            throw new DamagedDataException(
                $"the NCZ's block size is past the limit of {1 << Limits.NczBlockSizeLog:N0}",
                "Compress the image again with smaller blocks.");
        }

        if (count > Limits.NczBlocks)
        {
            throw DamagedDataException.PastLimit("the number of blocks in an NCZ", Limits.NczBlocks);
        }

        if (length > (long)count << sizeLog || !packed.Contains(HeaderSize, count * 4L))
        {
            throw DamagedDataException.Malformed(NczStorage.What, "its blocks do not cover its size");
        }

        byte[] sizes = packed.ReadBytes(HeaderSize, (int)count * 4);
        long[] offsets = new long[count + 1];
        offsets[0] = HeaderSize + sizes.Length;
        for (int block = 0; block < count; block++)
        {
            offsets[block + 1] = offsets[block] + sizes.U32(block * 4);
        }

        return new NczBlockStorage(packed, offsets, length, 1 << sizeLog, cache);
    }

    public override void Load(long index, Span<byte> destination)
    {
        for (; !destination.IsEmpty; index++)
        {
            Span<byte> block = destination[..Math.Min(BlockSize, destination.Length)];
            long storedSize = _offsets[index + 1] - _offsets[index];
            if (storedSize < block.Length)
            {
                Decompress(_offsets[index], (int)storedSize, block);
            }
            else
            {
                _packed.Read(_offsets[index], block);
            }

            destination = destination[block.Length..];
        }
    }

    // Unpacking in one call needs no window, so a frame cannot ask for memory.
    private void Decompress(long offset, int storedSize, Span<byte> block)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(storedSize);
        Decompressor decompressor = s_idleDecompressors.TryTake(out Decompressor? idle) ? idle : new Decompressor();
        try
        {
            _packed.Read(offset, buffer.AsSpan(0, storedSize));
            if (!decompressor.TryUnwrap(buffer.AsSpan(0, storedSize), block, out int written)
                || written != block.Length)
            {
                throw DamagedDataException.Malformed("a Zstandard block", "it does not unpack to its stated size");
            }
        }
        catch (ZstdException error)
        {
            throw DamagedDataException.Malformed("a Zstandard block", error.Message);
        }
        finally
        {
            s_idleDecompressors.Add(decompressor);
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}

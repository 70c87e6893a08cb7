using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace XciMount.Crypto;

/// <summary>AES-128 in counter mode, at any position of the stream. Thread-safe.</summary>
internal sealed class AesCtr
{
    private const int BlockSize = AesBlocks.BlockSize;
    private const int SharedRounds = 2;

    // Their counters differ only in the last byte.
    private const int BlocksInGroup = 256;

    // The first round mixes the counter's last byte with its eleventh, which stays the same for this long.
    private const ulong BytesWithSameParts = (ulong)BlockSize << 40;

    private readonly UInt128 _key;
    private readonly AesRoundKeys _keys;
    private readonly PortableAes? _portable;

    public AesCtr(ReadOnlySpan<byte> key)
        : this(key, AesInstructions.IsSupported)
    {
    }

    private AesCtr(ReadOnlySpan<byte> key, bool useInstructions)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(key.Length, AesBlocks.KeySize);
        _key = BinaryPrimitives.ReadUInt128LittleEndian(key);
        if (useInstructions)
        {
            _keys = AesRoundKeys.ForEncryption(key);
        }
        else
        {
            _portable = PortableAes.ForEncryption(key);
        }
    }

    /// <summary>Creates the cipher that a processor without AES instructions gets.</summary>
    public static AesCtr CreatePortable(ReadOnlySpan<byte> key) => new(key, useInstructions: false);

    public bool HasKeyOf(AesCtr other) => _key == other._key;

    /// <summary>
    /// Encrypts or decrypts in place. <paramref name="offset"/> is the position of the first byte; the counter block is
    /// <paramref name="upperCounter"/>, then the position divided by 16, both big-endian.
    /// </summary>
    public void Transform(Span<byte> data, ulong upperCounter, long offset)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ulong position = (ulong)offset;
        while (!data.IsEmpty)
        {
            int done = _portable is null
                ? TransformWithInstructions(data, upperCounter, position)
                : TransformPortably(_portable, data, upperCounter, position);
            data = data[done..];
            position += (ulong)done;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> CounterBlock(ulong upperCounter, ulong block) =>
        Vector128.Create(
            BinaryPrimitives.ReverseEndianness(upperCounter), BinaryPrimitives.ReverseEndianness(block)).AsByte();

    /// <summary>Transforms as much as one chunk of key stream covers, and returns that length.</summary>
    private static int TransformPortably(PortableAes aes, Span<byte> data, ulong upperCounter, ulong position)
    {
        int skip = (int)(position % BlockSize);
        int length = Math.Min(data.Length, PortableAes.ChunkSize - skip);
        int blockCount = (skip + length + BlockSize - 1) / BlockSize;
        byte[] keyStream = ArrayPool<byte>.Shared.Rent(PortableAes.ChunkSize);
        for (int i = 0; i < blockCount; i++)
        {
            CounterBlock(upperCounter, (position / BlockSize) + (ulong)i).CopyTo(keyStream, i * BlockSize);
        }

        aes.Transform(keyStream, blockCount * BlockSize);
        AesBlocks.Xor(data[..length], keyStream.AsSpan(skip));
        ArrayPool<byte>.Shared.Return(keyStream);
        return length;
    }

    /// <summary>Transforms either a run of whole batches or a part of one, and returns its length.</summary>
    private int TransformWithInstructions(Span<byte> data, ulong upperCounter, ulong position)
    {
        int skip = (int)(position % AesBatch.Size);
        ulong firstBlock = position / AesBatch.Size * AesBatch.BlockCount;
        if (skip == 0 && data.Length >= AesBatch.Size)
        {
            int usable = (int)Math.Min((ulong)data.Length, BytesWithSameParts - (position % BytesWithSameParts));
            Span<byte> batches = data[..(usable - (usable % AesBatch.Size))];
            TransformBatches(batches, upperCounter, firstBlock);
            return batches.Length;
        }

        int length = Math.Min(data.Length, AesBatch.Size - skip);
        Span<byte> keyStream = stackalloc byte[AesBatch.Size];
        TransformBatches(keyStream, upperCounter, firstBlock);
        AesBlocks.Xor(data[..length], keyStream[skip..]);
        return length;
    }

    // After two rounds, a block is the XOR of a part that depends on the counter's last byte, and one that does not.
    // Each part is made once and serves many blocks, which leaves eight rounds of the ten for each.
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private unsafe void TransformBatches(Span<byte> batches, ulong upperCounter, ulong block)
    {
        ref readonly AesRoundKeys keys = ref _keys;
        Vector128<byte> ofGroup = AfterSharedRounds(CounterBlock(upperCounter, block - (byte)block));
        Vector128<byte>* ofLastByte = stackalloc Vector128<byte>[BlocksInGroup];
        Vector128<byte> counter = CounterBlock(upperCounter, block);
        int partCount = Math.Min(batches.Length / BlockSize, BlocksInGroup);
        for (uint index = 0; index < partCount; index++)
        {
            ofLastByte[(byte)(block + index)] = AfterSharedRounds(counter) ^ ofGroup;
            counter += Vector128.Create(0, 1UL << 56).AsByte();
        }

        fixed (byte* start = batches)
        {
            for (byte* data = start; data < start + batches.Length; data += AesBatch.Size, block += AesBatch.BlockCount)
            {
                if ((byte)block == 0)
                {
                    ofGroup = AfterSharedRounds(CounterBlock(upperCounter, block));
                }

                Vector128<byte>* parts = ofLastByte + (byte)block;
                AesBatch batch;
                batch.B0 = ofGroup ^ parts[0];
                batch.B1 = ofGroup ^ parts[1];
                batch.B2 = ofGroup ^ parts[2];
                batch.B3 = ofGroup ^ parts[3];
                batch.B4 = ofGroup ^ parts[4];
                batch.B5 = ofGroup ^ parts[5];
                batch.B6 = ofGroup ^ parts[6];
                batch.B7 = ofGroup ^ parts[7];
                for (int round = SharedRounds; round < AesInstructions.FullRounds; round++)
                {
                    batch.EncryptRound(AesInstructions.RoundKey(keys, round));
                }

                Finish(batch.B0, keys, data + (0 * BlockSize));
                Finish(batch.B1, keys, data + (1 * BlockSize));
                Finish(batch.B2, keys, data + (2 * BlockSize));
                Finish(batch.B3, keys, data + (3 * BlockSize));
                Finish(batch.B4, keys, data + (4 * BlockSize));
                Finish(batch.B5, keys, data + (5 * BlockSize));
                Finish(batch.B6, keys, data + (6 * BlockSize));
                Finish(batch.B7, keys, data + (7 * BlockSize));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<byte> AfterSharedRounds(Vector128<byte> counter)
    {
        Vector128<byte> state = AesInstructions.Begin(counter, _keys);
        state = AesInstructions.EncryptRound(state, AesInstructions.RoundKey(_keys, 0));
        return AesInstructions.EncryptRound(state, AesInstructions.RoundKey(_keys, 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Finish(Vector128<byte> block, in AesRoundKeys keys, byte* data) =>
        (AesInstructions.EncryptLast(block, keys) ^ Vector128.Load(data)).Store(data);
}

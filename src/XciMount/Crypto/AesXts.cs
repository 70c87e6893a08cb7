using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace XciMount.Crypto;

/// <summary>
/// AES-128-XTS as the console uses it: unlike in IEEE 1619, the sector number is big-endian. Thread-safe.
/// </summary>
internal sealed class AesXts
{
    public const int SectorSize = 0x200;

    private const int BlockSize = AesBlocks.BlockSize;

    private readonly AesRoundKeys _dataKeys;
    private readonly AesRoundKeys _tweakKeys;
    private readonly (PortableAes Data, PortableAes Tweak)? _portable;

    /// <param name="key32">The data key, then the tweak key.</param>
    public AesXts(ReadOnlySpan<byte> key32)
        : this(key32, AesInstructions.IsSupported)
    {
    }

    private AesXts(ReadOnlySpan<byte> key32, bool useInstructions)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(key32.Length, 2 * AesBlocks.KeySize);
        ReadOnlySpan<byte> dataKey = key32[..AesBlocks.KeySize];
        ReadOnlySpan<byte> tweakKey = key32[AesBlocks.KeySize..];
        if (useInstructions)
        {
            _dataKeys = AesRoundKeys.ForDecryption(dataKey);
            _tweakKeys = AesRoundKeys.ForEncryption(tweakKey);
        }
        else
        {
            _portable = (PortableAes.ForDecryption(dataKey), PortableAes.ForEncryption(tweakKey));
        }
    }

    /// <summary>Creates the cipher that a processor without AES instructions gets.</summary>
    public static AesXts CreatePortable(ReadOnlySpan<byte> key32) => new(key32, useInstructions: false);

    /// <summary>Decrypts whole sectors in place.</summary>
    public void Decrypt(Span<byte> sectors, long firstSector)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sectors.Length % SectorSize, 0);
        ArgumentOutOfRangeException.ThrowIfNegative(firstSector);
        if (_portable is not (PortableAes dataCipher, PortableAes tweakCipher))
        {
            DecryptWithInstructions(sectors, (ulong)firstSector);
            return;
        }

        for (ulong sector = (ulong)firstSector; !sectors.IsEmpty; sector += PortableAes.ChunkSize / SectorSize)
        {
            int length = Math.Min(sectors.Length, PortableAes.ChunkSize);
            DecryptPortably(dataCipher, tweakCipher, sectors[..length], sector);
            sectors = sectors[length..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> SectorBlock(ulong sector) =>
        Vector128.Create(0, BinaryPrimitives.ReverseEndianness(sector)).AsByte();

    /// <summary>
    /// Multiplies by x in GF(2^128): each half's top bit carries into the other half, the upper one as 0x87.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> NextTweak(Vector128<byte> tweak)
    {
        Vector128<int> carries = Vector128.Shuffle(tweak.AsInt32(), Vector128.Create(3, 3, 1, 1)) >> 31;
        return (tweak.AsUInt64() + tweak.AsUInt64()).AsByte() ^ (carries & Vector128.Create(0x87, 0, 1, 0)).AsByte();
    }

    private static void DecryptPortably(
        PortableAes dataCipher, PortableAes tweakCipher, Span<byte> chunk, ulong firstSector)
    {
        int sectorCount = chunk.Length / SectorSize;
        byte[] buffer = ArrayPool<byte>.Shared.Rent(PortableAes.ChunkSize);
        for (int i = 0; i < sectorCount; i++)
        {
            SectorBlock(firstSector + (ulong)i).CopyTo(buffer, i * BlockSize);
        }

        tweakCipher.Transform(buffer, sectorCount * BlockSize);

        // The chunk holds the tweaks while the buffer is decrypted.
        Span<byte> firstTweaks = stackalloc byte[sectorCount * BlockSize];
        buffer.AsSpan(0, firstTweaks.Length).CopyTo(firstTweaks);
        for (int i = 0; i < sectorCount; i++)
        {
            Vector128<byte> tweak = Vector128.Create<byte>(firstTweaks[(i * BlockSize)..]);
            for (int at = i * SectorSize; at < (i + 1) * SectorSize; at += BlockSize)
            {
                Span<byte> block = chunk.Slice(at, BlockSize);
                (Vector128.Create<byte>(block) ^ tweak).CopyTo(buffer, at);
                tweak.CopyTo(block);
                tweak = NextTweak(tweak);
            }
        }

        dataCipher.Transform(buffer, chunk.Length);
        AesBlocks.Xor(chunk, buffer);
        ArrayPool<byte>.Shared.Return(buffer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private unsafe void DecryptWithInstructions(Span<byte> sectors, ulong sector)
    {
        ref readonly AesRoundKeys keys = ref _dataKeys;
        fixed (byte* start = sectors)
        {
            // Encrypting each tweak a sector early hides its latency.
            Vector128<byte> upcoming = AesInstructions.EncryptBlock(SectorBlock(sector), _tweakKeys);
            for (byte* data = start; data < start + sectors.Length;)
            {
                Vector128<byte> tweak = upcoming;
                upcoming = AesInstructions.EncryptBlock(SectorBlock(++sector), _tweakKeys);
                for (byte* end = data + SectorSize; data < end; data += AesBatch.Size)
                {
                    AesBatch batch;
                    batch.B0 = Begin(data + (0 * BlockSize), keys, ref tweak);
                    batch.B1 = Begin(data + (1 * BlockSize), keys, ref tweak);
                    batch.B2 = Begin(data + (2 * BlockSize), keys, ref tweak);
                    batch.B3 = Begin(data + (3 * BlockSize), keys, ref tweak);
                    batch.B4 = Begin(data + (4 * BlockSize), keys, ref tweak);
                    batch.B5 = Begin(data + (5 * BlockSize), keys, ref tweak);
                    batch.B6 = Begin(data + (6 * BlockSize), keys, ref tweak);
                    batch.B7 = Begin(data + (7 * BlockSize), keys, ref tweak);
                    for (int round = 0; round < AesInstructions.FullRounds; round++)
                    {
                        batch.DecryptRound(AesInstructions.RoundKey(keys, round));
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
    }

    /// <summary>Loads a block and parks its tweak in its place, as registers are too few for eight of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector128<byte> Begin(byte* data, in AesRoundKeys keys, ref Vector128<byte> tweak)
    {
        Vector128<byte> block = AesInstructions.Begin(Vector128.Load(data) ^ tweak, keys);
        tweak.Store(data);
        tweak = NextTweak(tweak);
        return block;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Finish(Vector128<byte> block, in AesRoundKeys keys, byte* data) =>
        (AesInstructions.DecryptLast(block, keys) ^ Vector128.Load(data)).Store(data);
}

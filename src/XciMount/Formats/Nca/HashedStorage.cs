using System.Buffers;
using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Nca;

/// <summary>One level of a hash tree. It returns no block that differs from its hash in the level above.</summary>
internal sealed class HashedStorage : BlockStorage
{
    // Blocks are read, decrypted and hashed in runs that stay in the processor's cache and fill the hash lanes.
    private const int RunBytes = 256 << 10;
    private const int MostBlocksInRun = 64;

    private readonly IStorage _stored;
    private readonly IStorage _hashes;
    private readonly HashLayout _layout;
    private readonly string _blockName;
    private readonly string _remedy;

    private HashedStorage(IStorage section, IStorage hashes, HashLayout layout, int level, SectorCache cache)
        : base(
            layout.Levels[level].Size, layout.Levels[level].BlockSize, cache, TierOf(layout.Levels.Count - 1 - level))
    {
        _stored = section.Slice(layout.Levels[level].Offset, Length);
        _hashes = hashes;
        _layout = layout;
        _blockName = Tier == CacheTier.Data ? "a data block" : $"a block of hash level {level + 1}";
        _remedy = section is RelocatedStorage ? NcaSection.PatchRemedy : DamagedDataException.DumpAgainOrSalvage;
    }

    /// <summary>All levels of a section, the data last.</summary>
    public static IReadOnlyList<HashedStorage> Stack(IStorage section, HashLayout layout, SectorCache cache)
    {
        List<HashedStorage> levels = [];
        for (int level = 0; level < layout.Levels.Count; level++)
        {
            IStorage hashes = level == 0 ? new MemoryStorage(layout.MasterHash) : levels[^1];
            levels.Add(new HashedStorage(section, hashes, layout, level, cache));
        }

        return levels;
    }

    public override void Load(long index, Span<byte> destination)
    {
        int blocksInRun = Math.Clamp(RunBytes / BlockSize, 1, MostBlocksInRun);
        Span<byte> expected = stackalloc byte[MostBlocksInRun * BlockHasher.HashSize];
        Span<byte> actual = stackalloc byte[MostBlocksInRun * BlockHasher.HashSize];
        while (!destination.IsEmpty)
        {
            Span<byte> run = destination[..Math.Min(destination.Length, blocksInRun * BlockSize)];
            int hashBytes = (run.Length + BlockSize - 1) / BlockSize * BlockHasher.HashSize;
            _hashes.Read(index * BlockHasher.HashSize, expected[..hashBytes]);
            _stored.Read(index * BlockSize, run);
            Hash(run, actual[..hashBytes]);
            if (!expected[..hashBytes].SequenceEqual(actual[..hashBytes]))
            {
                throw DamagedDataException.HashMismatch(_blockName, _remedy);
            }

            index += blocksInRun;
            destination = destination[run.Length..];
        }
    }

    /// <summary>
    /// For a block that failed: where the blocks end that must fail alike, since one unreadable block above holds all
    /// their hashes. A scan that goes on from there costs what the image stores, whatever size its header claims.
    /// </summary>
    public long EndOfFailure(long offset)
    {
        long block = offset / BlockSize;
        long end = block + 1;
        try
        {
            _hashes.Read(block * BlockHasher.HashSize, stackalloc byte[BlockHasher.HashSize]);
        }
        catch (ImageException) when (_hashes is HashedStorage above)
        {
            end = Math.Max(end, above.EndOfFailure(block * BlockHasher.HashSize) / BlockHasher.HashSize);
        }

        return Math.Min(end * BlockSize, Length);
    }

    private static CacheTier TierOf(int levelsAboveData) =>
        levelsAboveData switch { 0 => CacheTier.Data, 1 => CacheTier.DataHashes, _ => CacheTier.Tables };

    private void Hash(ReadOnlySpan<byte> run, Span<byte> hashes)
    {
        if (run.Length >= BlockSize)
        {
            BlockHasher.HashBlocks(_layout.Kind, run, BlockSize, hashes);
        }
        else if (!_layout.IsPadded)
        {
            BlockHasher.Hash(_layout.Kind, run, hashes);
        }
        else
        {
            byte[] padded = ArrayPool<byte>.Shared.Rent(BlockSize);
            run.CopyTo(padded);
            padded.AsSpan(run.Length..BlockSize).Clear();
            BlockHasher.Hash(_layout.Kind, padded.AsSpan(0, BlockSize), hashes);
            ArrayPool<byte>.Shared.Return(padded);
        }
    }
}

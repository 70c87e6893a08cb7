using System.Security.Cryptography;
using BenchmarkDotNet.Attributes;
using XciMount.Crypto;

namespace XciMount.Benchmarks;

public class Sha256Benchmarks
{
    private const int BlockSize = 0x4000;
    private const int MaxBlocks = 64;

    private readonly byte[] _blocks = RandomNumberGenerator.GetBytes(MaxBlocks * BlockSize);
    private readonly byte[] _hashes = new byte[MaxBlocks * BlockHasher.HashSize];

    [Params(1, 8, MaxBlocks)]
    public int Blocks { get; set; }

    [Benchmark(Baseline = true)]
    public void BaseLibrary()
    {
        for (int i = 0; i < Blocks; i++)
        {
            SHA256.HashData(_blocks.AsSpan(i * BlockSize, BlockSize), _hashes.AsSpan(i * BlockHasher.HashSize));
        }
    }

    [Benchmark]
    public void HashBlocks() => BlockHasher.HashBlocks(HashKind.Sha256, _blocks.AsSpan(0, Blocks * BlockSize), BlockSize, _hashes);
}

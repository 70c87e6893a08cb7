using System.Security.Cryptography;
using BenchmarkDotNet.Attributes;
using XciMount.Crypto;

namespace XciMount.Benchmarks;

public class Sha3Benchmarks
{
    private readonly byte[] _block = RandomNumberGenerator.GetBytes(0x4000);
    private readonly byte[] _hash = new byte[BlockHasher.HashSize];

    [Benchmark(Baseline = true)]
    public void BaseLibrary() => SHA3_256.HashData(_block, _hash);

    [Benchmark]
    public void Hash() => BlockHasher.Hash(HashKind.Sha3, _block, _hash);

    [Benchmark]
    public void Portable() => PortableSha3.Hash(_block, _hash);
}

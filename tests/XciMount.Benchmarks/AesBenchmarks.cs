using System.Security.Cryptography;
using BenchmarkDotNet.Attributes;
using XciMount.Crypto;

namespace XciMount.Benchmarks;

/// <summary>The base library has neither CTR nor XTS. Its ECB, which does less than either, is the yardstick.</summary>
public class AesBenchmarks
{
    private static readonly byte[] Key = RandomNumberGenerator.GetBytes(32);

    private readonly AesCtr _ctr = new(Key.AsSpan(..16));
    private readonly AesCtr _portableCtr = AesCtr.CreatePortable(Key.AsSpan(..16));
    private readonly AesXts _xts = new(Key);
    private readonly AesXts _portableXts = AesXts.CreatePortable(Key);
    private Aes _aes;
    private byte[] _data;

    /// <summary>An NCA header, and a large read.</summary>
    [Params(0xC00, 0x40000)]
    public int Bytes { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _aes = Aes.Create();
        _aes.Key = Key[..16];
        _data = RandomNumberGenerator.GetBytes(Bytes);
    }

    [GlobalCleanup]
    public void Cleanup() => _aes.Dispose();

    [Benchmark(Baseline = true)]
    public void BaseLibraryEcb() => _aes.EncryptEcb(_data, _data, PaddingMode.None);

    [Benchmark]
    public void Ctr() => _ctr.Transform(_data, 1, 0x4000);

    [Benchmark]
    public void PortableCtr() => _portableCtr.Transform(_data, 1, 0x4000);

    [Benchmark]
    public void Xts() => _xts.Decrypt(_data, 0);

    [Benchmark]
    public void PortableXts() => _portableXts.Decrypt(_data, 0);
}

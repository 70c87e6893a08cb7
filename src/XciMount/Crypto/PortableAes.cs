using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace XciMount.Crypto;

/// <summary>
/// The base library's AES block function under one key, for processors without AES instructions. Thread-safe.
/// </summary>
internal sealed class PortableAes
{
    /// <summary>Enough bytes a call to outweigh the call, and few enough to stay in the L1 cache.</summary>
    public const int ChunkSize = 0x2000;

    // A transform serves one thread at a time, and the one-shot methods would build a new one in every call.
    private readonly ConcurrentQueue<ICryptoTransform> _idle = new();
    private readonly byte[] _key;
    private readonly bool _encrypts;

    private PortableAes(ReadOnlySpan<byte> key, bool encrypts)
    {
        _key = key.ToArray();
        _encrypts = encrypts;
    }

    public static PortableAes ForEncryption(ReadOnlySpan<byte> key) => new(key, encrypts: true);

    public static PortableAes ForDecryption(ReadOnlySpan<byte> key) => new(key, encrypts: false);

    /// <summary>Transforms each block in the first <paramref name="length"/> bytes on its own, in place.</summary>
    public void Transform(byte[] blocks, int length)
    {
        ICryptoTransform transform = _idle.TryDequeue(out ICryptoTransform? idle) ? idle : CreateTransform();
        transform.TransformBlock(blocks, 0, length, blocks, 0);
        _idle.Enqueue(transform);
    }

    private ICryptoTransform CreateTransform()
    {
        using Aes aes = Aes.Create();
        aes.Mode = CipherMode.ECB;
        aes.Padding = PaddingMode.None;
        return _encrypts ? aes.CreateEncryptor(_key, null) : aes.CreateDecryptor(_key, null);
    }
}

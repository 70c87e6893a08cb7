using System.Security.Cryptography;

namespace XciMount.Formats;

internal static class Digest
{
    public static bool Matches(ReadOnlySpan<byte> data, ReadOnlySpan<byte> sha256) =>
        SHA256.HashData(data).SequenceEqual(sha256);
}

using System.Buffers;

namespace XciMount.Sources;

/// <summary>
/// Tells one image from another at no cost in reads, by the hashes of the first small reads that were made of it. Those
/// are its headers and tables, which name or hash all the rest. Damage elsewhere leaves it the same image.
/// </summary>
internal sealed class Fingerprint
{
    private const int MostSamples = 16;

    // A read this large is of content, unless it starts among the first headers.
    private const int LargestSample = 16 << 10;
    private const int HeaderArea = 4 << 10;

    private Sample[] _samples = [];

    public void Note(long offset, ReadOnlySpan<byte> bytes)
    {
        Sample[] known = _samples;
        if (known.Length == MostSamples || (bytes.Length >= LargestSample && offset >= HeaderArea))
        {
            return;
        }

        Sample sample = Sample.Of(offset, bytes[..Math.Min(bytes.Length, LargestSample)]);
        while (known.Length < MostSamples && !known.Contains(sample))
        {
            Interlocked.CompareExchange(ref _samples, [.. known, sample], known);
            known = _samples;
        }
    }

    /// <summary>Whether the file has the noted bytes, as far as it reaches.</summary>
    public bool Matches(OpenFile file)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(LargestSample);
        try
        {
            return _samples.All(sample =>
            {
                Span<byte> bytes = buffer.AsSpan(0, sample.Length);
                return file.Read(sample.Offset, bytes) < sample.Length || Sample.Of(sample.Offset, bytes) == sample;
            });
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private readonly record struct Sample(long Offset, int Length, int Hash)
    {
        public static Sample Of(long offset, ReadOnlySpan<byte> bytes)
        {
            HashCode hash = new();
            hash.AddBytes(bytes);
            return new Sample(offset, bytes.Length, hash.ToHashCode());
        }
    }
}

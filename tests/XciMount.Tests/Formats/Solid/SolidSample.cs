using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Formats.Ncz;
using XciMount.Formats.Ncz.Solid;
using XciMount.Storage;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace XciMount.Tests.Formats.Solid;

/// <summary>Bytes, and their Zstandard stream of unstated size, as nsz writes it.</summary>
internal sealed record SolidSample(byte[] Plain, byte[] Packed)
{
    public const int MiB = 1 << 20;

    public static SolidSample Pack(byte[] plain, int windowLog, int level = 1, bool hasChecksum = false)
    {
        using MemoryStream packed = new();
        using (CompressionStream stream = new(packed, level))
        {
            stream.SetParameter(ZSTD_cParameter.ZSTD_c_windowLog, windowLog);
            stream.SetParameter(ZSTD_cParameter.ZSTD_c_enableLongDistanceMatching, 1);
            stream.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, hasChecksum ? 1 : 0);
            stream.Write(plain);
        }

        return new SolidSample(plain, packed.ToArray());
    }

    /// <summary>Near repeats throughout, and every 32 KiB a repeat from the far end of the window.</summary>
    public static byte[] FarRepeats(int length, int windowLog)
    {
        const int Repeat = 4096;
        byte[] bytes = MadeUp.Compressible(length);
        int distance = (1 << windowLog) / 8 * 7;
        for (int offset = distance; offset + Repeat <= length; offset += 8 * Repeat)
        {
            bytes.AsSpan(offset - distance, Repeat).CopyTo(bytes.AsSpan(offset));
        }

        return bytes;
    }

    /// <summary>Each reader decodes ahead for itself, so that the counts are exact when its read returns.</summary>
    public OpenSample Open() => Open(runAside: work => work());

    public OpenSample Open(Action<Action> runAside) => Open(new SolidPool(TimeProvider.System, idleCap: default) { RunAside = runAside });

    public OpenSample Open(SolidPool pool) => new(this, pool);
}

/// <summary>A solid stream that checks each read, and counts the packed bytes that it takes.</summary>
internal sealed class OpenSample : IStorage, IDisposable
{
    private readonly SolidSample _sample;
    private long _packedRead;

    public OpenSample(SolidSample sample, SolidPool pool)
    {
        _sample = sample;
        Storage = new NczSolidStorage(this, sample.Plain.Length, pool);
    }

    public NczSolidStorage Storage { get; }

    /// <summary>Sees the end of each read of the packed bytes, and may throw or block.</summary>
    public Action<long>? BeforeRead { get; set; }

    public double Passes => (double)Interlocked.Read(ref _packedRead) / _sample.Packed.Length;

    public long TemporaryBytes => Storage.Usage.TemporaryBytes;

    long IStorage.Length => _sample.Packed.Length;

    public static ImageException DriveFault() => DamagedDataException.Passing("the drive failed", "Try again.");

    public void AssertRead(int offset, int length)
    {
        byte[] bytes = System.Buffers.ArrayPool<byte>.Shared.Rent(length);
        Storage.Read(offset, bytes.AsSpan(0, length));
        Assert.True(_sample.Plain.AsSpan(offset, length).SequenceEqual(bytes.AsSpan(0, length)), $"The bytes at {offset} differ.");
        System.Buffers.ArrayPool<byte>.Shared.Return(bytes);
    }

    public void AssertReadsInOrder(int start, int end)
    {
        for (int offset = start; offset < end; offset += SolidSample.MiB)
        {
            AssertRead(offset, Math.Min(SolidSample.MiB, end - offset));
        }
    }

    /// <summary>As the first look at a RomFS does, whose tables lie last.</summary>
    public void ReadEnd() => AssertRead(_sample.Plain.Length - 1000, 1000);

    /// <summary>The share of a pass that the work costs.</summary>
    public double PassesOf(Action work)
    {
        double before = Passes;
        work();
        return Passes - before;
    }

    public void Dispose() => Storage.Dispose();

    void IStorage.Read(long offset, Span<byte> destination)
    {
        BeforeRead?.Invoke(offset + destination.Length);
        Interlocked.Add(ref _packedRead, destination.Length);
        _sample.Packed.AsSpan((int)offset, destination.Length).CopyTo(destination);
    }
}

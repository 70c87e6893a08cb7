using System.IO.Hashing;
using System.Security.Cryptography;
using XciMount.Forms;

namespace XciMount.Dats;

/// <summary>
/// A form whose size the DATs list, with the entries that it may still be and the hashes that they need.
/// </summary>
internal sealed class Candidate : IDisposable
{
    private readonly List<DatRom> _roms;
    private readonly Crc32 _crc = new();
    private readonly List<IncrementalHash> _hashes;
    private long _hashed;

    public Candidate(DatForm kind, Form form, IEnumerable<DatRom> roms)
    {
        Kind = kind;
        Form = form;
        _roms = [.. roms];
        _hashes = [.. NeededAlgorithms().Select(IncrementalHash.CreateHash)];
    }

    public DatForm Kind { get; }

    public Form Form { get; }

    public bool IsPossible => _roms.Count > 0;

    public long BytesLeft => Form.Length - _hashed;

    /// <summary>Whether the CRC alone will not do.</summary>
    public bool NeedsEveryByte => _hashes.Count > 0;

    private uint CrcOncePadded => CrcRuns.Append(_crc.GetCurrentHashAsUInt32(), CardShape.PaddingByte, BytesLeft);

    public void Append(ReadOnlySpan<byte> bytes)
    {
        _crc.Append(bytes);
        foreach (IncrementalHash hash in _hashes)
        {
            hash.AppendData(bytes);
        }

        _hashed += bytes.Length;
    }

    /// <summary>
    /// Given that only padding is left, drops the entries that have another CRC, and the hashes that only they need.
    /// </summary>
    public void NarrowByCrc()
    {
        // With nothing left to save, the strongest hash has the only word.
        if (BytesLeft == 0)
        {
            return;
        }

        uint crc = CrcOncePadded;
        _roms.RemoveAll(rom => rom.Crc is { } listed && listed != crc);
        foreach (IncrementalHash hash in _hashes.ExceptBy(NeededAlgorithms(), hash => hash.AlgorithmName).ToList())
        {
            _hashes.Remove(hash);
            hash.Dispose();
        }
    }

    /// <summary>
    /// The entry that fits by the strongest hash. Call it once all is hashed that <see cref="NeedsEveryByte"/> asks
    /// for.
    /// </summary>
    public DatRom? FindMatch()
    {
        uint crc = CrcOncePadded;
        Dictionary<HashAlgorithmName, byte[]> digests =
            _hashes.ToDictionary(hash => hash.AlgorithmName, hash => hash.GetCurrentHash());
        return _roms
            .Where(
                rom => rom.Strongest is { } hash ? hash.Value.SequenceEqual(digests[hash.Algorithm]) : rom.Crc == crc)
            .MaxBy(rom => rom.Strongest?.Value.Length ?? 0);
    }

    public void Dispose() => _hashes.ForEach(hash => hash.Dispose());

    private IEnumerable<HashAlgorithmName> NeededAlgorithms() =>
        _roms.Select(rom => rom.Strongest?.Algorithm).OfType<HashAlgorithmName>().Distinct();
}

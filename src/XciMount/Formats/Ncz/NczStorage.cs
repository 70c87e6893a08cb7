using System.Buffers.Binary;
using XciMount.Crypto;
using XciMount.Faults;
using XciMount.Storage;

namespace XciMount.Formats.Ncz;

/// <summary>
/// An NCZ, read as the NCA that it was made from: unpacked, and encrypted again with the keys that it carries.
/// </summary>
internal sealed class NczStorage : IStorage, IDisposable
{
    public const string What = "the NCZ header";

    private const int VerbatimSize = 0x4000;
    private const int RecordSize = 0x40;

    private readonly IStorage _file;
    private readonly IStorage _body;
    private readonly Run[] _runs;
    private readonly long[] _starts;
    private readonly Dictionary<UInt128, Lazy<AesCtr>> _ciphers = [];

    public NczStorage(IStorage file, SectorCache cache)
    {
        long count = file.ReadBytes(VerbatimSize + 8, 8).Size(0, What);
        if (count > Limits.NczSections)
        {
            throw DamagedDataException.PastLimit("the number of sections in an NCZ", Limits.NczSections);
        }

        long bodyOffset = VerbatimSize + 0x10 + count * RecordSize;
        file.CheckRange(0, bodyOffset);
        _file = file;
        _runs = ReadRuns(file, (int)count);
        _starts = [.. _runs.Select(run => run.Start)];

        IStorage packed = file.Slice(bodyOffset, file.Length - bodyOffset);
        _body = packed.HasBytesAt(0, "NCZBLOCK"u8)
            ? NczBlockStorage.Open(packed, cache)
            : new NczSolidStorage(packed, Math.Max(_runs.LastOrDefault().End - VerbatimSize, 0));
    }

    public long Length => VerbatimSize + _body.Length;

    /// <summary>Whether a read must first unpack all that lies before it.</summary>
    public bool IsSolid => _body is NczSolidStorage;

    /// <summary>Null for a solid one.</summary>
    public int? BlockSize => (_body as NczBlockStorage)?.BlockSize;

    public static bool IsNcz(IStorage file) => file.HasBytesAt(VerbatimSize, "NCZSECTN"u8);

    /// <summary>Whether a section was decrypted with this key when the NCZ was made.</summary>
    public bool UsesKey(ReadOnlySpan<byte> key) => _ciphers.ContainsKey(BinaryPrimitives.ReadUInt128LittleEndian(key));

    /// <summary>
    /// The end of a range of the NCA, as far back as this cipher would decrypt it to the very bytes that the NCZ holds.
    /// Reading those spares encrypting and decrypting them. It may be empty.
    /// </summary>
    public IStorage DecryptedEnd(long offset, long length, AesCtr cipher, ulong upperCounter)
    {
        long end = offset + length;
        int index = SortedOffsets.LastAtOrBefore(_starts, end - 1);
        Run run = index < 0 ? default : _runs[index];
        bool cancels = run.End >= end && run.UpperCounter == upperCounter && run.Cipher?.Value.HasKeyOf(cipher) == true;
        long start = cancels ? Math.Max(Math.Max(run.Start, offset), VerbatimSize) : end;
        return _body.Slice(start - VerbatimSize, Math.Max(end - start, 0));
    }

    public void Read(long offset, Span<byte> destination)
    {
        this.CheckRange(offset, destination.Length);
        int verbatim = (int)Math.Clamp(VerbatimSize - offset, 0, destination.Length);
        if (verbatim > 0)
        {
            _file.Read(offset, destination[..verbatim]);
        }

        if (verbatim < destination.Length)
        {
            _body.Read(offset + verbatim - VerbatimSize, destination[verbatim..]);
            Encrypt(offset + verbatim, destination[verbatim..]);
        }
    }

    public void Dispose() => (_body as IDisposable)?.Dispose();

    private Run[] ReadRuns(IStorage file, int count)
    {
        const int RecordsInRead = 0x400;
        List<Run> runs = [];
        for (int first = 0; first < count; first += RecordsInRead)
        {
            byte[] records = file.ReadBytes(
                VerbatimSize + 0x10 + (long)first * RecordSize, Math.Min(count - first, RecordsInRead) * RecordSize);
            foreach (byte[] record in records.Chunk(RecordSize))
            {
                // A patch has a record for each of its many subsections, all with one key.
                UInt128 key = BinaryPrimitives.ReadUInt128LittleEndian(record.AsSpan(0x20));
                Lazy<AesCtr>? cipher = null;
                if (record.U64(0x10) is 3 or 4 && !_ciphers.TryGetValue(key, out cipher))
                {
                    _ciphers[key] = cipher = _ciphers.Count < Limits.NczKeys
                        ? new(() => new AesCtr(record.AsSpan(0x20, 0x10)))
                        : throw DamagedDataException.PastLimit("the number of keys in an NCZ", Limits.NczKeys);
                }

                long start = record.Size(0, What);
                ulong upperCounter = BinaryPrimitives.ReadUInt64BigEndian(record.AsSpan(0x30));
                runs.Add(new Run(start, start + record.Size(8, What), cipher, upperCounter));
            }
        }

        Run[] sorted = [.. runs.Where(run => run.End > run.Start).OrderBy(run => run.Start)];
        return sorted.Zip(sorted.Skip(1)).All(pair => pair.First.End <= pair.Second.Start)
            ? sorted
            : throw DamagedDataException.Malformed(What, "its sections overlap");
    }

    private void Encrypt(long offset, Span<byte> bytes)
    {
        long end = offset + bytes.Length;
        int first = Math.Max(SortedOffsets.LastAtOrBefore(_starts, offset), 0);
        for (int index = first; index < _runs.Length && _starts[index] < end; index++)
        {
            Run run = _runs[index];
            (long from, long to) = (Math.Max(run.Start, offset), Math.Min(run.End, end));
            if (from < to)
            {
                run.Cipher?.Value.Transform(bytes[(int)(from - offset)..(int)(to - offset)], run.UpperCounter, from);
            }
        }
    }

    private readonly record struct Run(long Start, long End, Lazy<AesCtr>? Cipher, ulong UpperCounter);
}

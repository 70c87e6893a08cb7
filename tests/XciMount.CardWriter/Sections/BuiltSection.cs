namespace XciMount.CardWriter;

/// <summary>A written section: its bytes at each layer, and where its parts lie.</summary>
public sealed class BuiltSection
{
    private readonly FileSystemImage _fileSystem;
    private readonly CompressionLayer? _compression;
    private readonly HashLayer _hashes;
    private Relocations? _patchRuns;
    private Relocations? _sparseRuns;

    internal BuiltSection(SectionSpec spec, int index, long offset, byte[] xtsKey, byte[] ctrKey)
    {
        Spec = spec;
        Index = index;
        Offset = offset;
        _fileSystem = spec.Format == SectionFormat.RomFs
            ? RomFsWriter.Build(spec.Files, spec.BucketCount)
            : PartitionWriter.Build(spec.Files);
        FileSystem = _fileSystem.Data.Mutated(spec.MutateFileSystem);
        _compression = spec.Compression is null ? null : new CompressionLayer(FileSystem, spec.Compression, Header);
        _hashes = new HashLayer(_compression?.Data ?? FileSystem, spec, Header);
        Present = [new Extent(0, Plain.Length)];

        // A sparse section's stated place differs from its physical one, so that a reader must tell the two counters apart.
        long statedOffset = spec.Sparse is null ? offset : offset + 0x4000;
        ulong upperCounter = ((ulong)(index + 1) << 32) | spec.Generation;
        SectionCipher cipher = (spec.Cipher, spec.Patch) switch
        {
            (SectionCipher.Ctr or SectionCipher.CtrPlainHashes, not null) => spec.Cipher + 1,
            (SectionCipher.None or SectionCipher.Xts, not null) => throw new ArgumentException("A patch needs a CTR cipher.", nameof(spec)),
            _ => spec.Cipher,
        };
        Header.Put16(0, 2);
        Header.Put(2, [(byte)spec.Format, (byte)spec.Hash, (byte)cipher]);
        Header.Put64(0x140, (long)upperCounter);
        Stored = Encrypt(cipher, statedOffset, upperCounter, xtsKey, ctrKey);
        Stated = new Extent(statedOffset, Stored.Length);
        if (spec.Sparse is not null)
        {
            Stored = LeaveHoles(spec.Sparse, upperCounter, ctrKey);
            Runs = [new CtrRun(offset, Stored.Length, null)];
        }

        spec.MutateHeader?.Invoke(Header);
    }

    public SectionSpec Spec { get; }

    public int Index { get; }

    /// <summary>Where the stored bytes begin in the NCA.</summary>
    public long Offset { get; }

    /// <summary>The range that the NCA header gives.</summary>
    public Extent Stated { get; }

    public byte[] Header { get; } = new byte[0x200];

    /// <summary>The RomFS or PFS0 image, uncompressed.</summary>
    public Blob FileSystem { get; }

    /// <summary>Hash levels and data: decrypted, patched and without holes.</summary>
    public Blob Plain => _hashes.Section;

    /// <summary>The bytes in the NCA.</summary>
    public Blob Stored { get; }

    /// <summary>The hash levels within <see cref="Plain"/>, top first. The last is the data.</summary>
    public IReadOnlyList<Extent> Levels => _hashes.Levels;

    /// <summary>The files that lie in a sparse hole. With a hole in the hash levels or the tables, that counts for all.</summary>
    public IReadOnlyList<string> UnreadableFiles { get; private set; } = [];

    /// <summary>The ranges of <see cref="Plain"/> between the holes.</summary>
    internal IReadOnlyList<Extent> Present { get; private set; }

    internal IReadOnlyList<CtrRun> Runs { get; private set; } = [];

    /// <summary>Where a byte of <see cref="Plain"/> is stored in the NCA. Throws if it lies in the base or in a hole.</summary>
    public long NcaOffsetOf(long plainOffset)
    {
        long offset = _patchRuns?.PhysicalOffsetOf(plainOffset) ?? plainOffset;
        return Offset + (_sparseRuns?.PhysicalOffsetOf(offset) ?? offset);
    }

    /// <summary>Where a byte of a file lies in <see cref="Plain"/>; under compression, where its block begins.</summary>
    public long PlainOffsetOf(string path, long position = 0)
    {
        long offset = RangeOf(Spec.Files.Find(path)).Offset + position;
        return Levels[^1].Offset + (_compression?.Touching(new Extent(offset, 1)).Offset ?? offset);
    }

    private Blob Encrypt(SectionCipher cipher, long start, ulong upperCounter, byte[] xtsKey, byte[] ctrKey)
    {
        long plainSize = cipher switch
        {
            SectionCipher.None or SectionCipher.Xts => Plain.Length,
            SectionCipher.CtrPlainHashes or SectionCipher.PatchCtrPlainHashes => Levels[^1].Offset,
            _ => 0,
        };
        if (cipher is SectionCipher.PatchCtr or SectionCipher.PatchCtrPlainHashes)
        {
            var patch = new PatchLayer(Plain, Spec.Patch ?? new PatchSpec(), plainSize, start, upperCounter, Header);
            _patchRuns = patch.Relocations;
            Runs = patch.Runs;
            return new CtrBlob(patch.Data, start, ctrKey, Runs);
        }

        CtrRun[] runs = [new(start, plainSize, null), new(start + plainSize, Plain.Length - plainSize, upperCounter)];
        Runs = [.. runs.Where(run => run.Size > 0)];
        return cipher == SectionCipher.Xts
            ? Ciphers.EncryptXts(xtsKey, Plain.ToArray(), firstSector: Spec.XtsCountsFromNca ? start / 0x200 : 0)
            : new CtrBlob(Plain, start, ctrKey, Runs);
    }

    private Layout LeaveHoles(SparseSpec sparse, ulong upperCounter, byte[] ctrKey)
    {
        List<Extent> holes = sparse.Empty
            ? [new Extent(0, Stated.Size)]
            : [.. sparse.HoleFiles.Select(BlocksInside).Concat(sparse.Holes).Where(hole => hole.Size > 0).OrderBy(hole => hole.Offset)];
        List<Extent> present = [];
        Relocations runs = _sparseRuns = new Relocations(sparse.EntrySize);
        foreach (Extent hole in sparse.Empty ? [] : holes.Append(new Extent(Stated.Size, 0)))
        {
            if (runs.End < hole.Offset)
            {
                present.Add(new Extent(runs.End, hole.Offset - runs.End));
            }

            runs.Extend(hole.Offset, isStored: true);
            runs.Extend(hole.End, isStored: false);
        }

        Present = present;
        UnreadableFiles = FilesTouching(holes);
        var stored = new Layout();
        runs.Store(Stored.ToArray(), 0, Stated.Size, stored);
        byte[] table = runs.ToTable(sourceOfStored: 0).Mutated(sparse.MutateTable);
        ulong tableCounter = (upperCounter >> 32 << 32) | ((uint)sparse.Generation << 16);
        var run = new CtrRun(Offset + stored.Align(0x200).Length, table.Length, tableCounter);
        BucketTreeWriter.Describe(Header, 0x148, stored.Add(new CtrBlob(table, run.Offset, ctrKey, [run])), table.Length, runs.Count);
        Header.Put64(0x168, Offset);
        Header.Put16(0x170, sparse.Generation);
        return stored;
    }

    private Extent RangeOf(StoredFile file) => new(_fileSystem.Offsets[file], file.Content.Length);

    private Extent BlocksInside(string path) => BlocksInside(RangeOf(Spec.Files.Find(path)));

    private Extent BlocksInside(Extent range)
    {
        range = _compression?.Inside(range) ?? range;
        long start = range.Offset.RoundUp(_hashes.DataBlockSize);
        return new Extent(Levels[^1].Offset + start, range.End - (range.End % _hashes.DataBlockSize) - start);
    }

    private List<string> FilesTouching(List<Extent> holes)
    {
        Extent fileData = BlocksInside(_fileSystem.FileData);
        bool tablesMissing = holes.Any(hole => hole.Offset < fileData.Offset || hole.End > fileData.End);

        bool Touches(Extent range)
        {
            range = _compression?.Touching(range) ?? range;
            long start = Levels[^1].Offset + range.Offset - (range.Offset % _hashes.DataBlockSize);
            long end = Levels[^1].Offset + range.End.RoundUp(_hashes.DataBlockSize);
            return range.Size > 0 && holes.Any(hole => hole.Offset < end && start < hole.End);
        }

        return [.. Spec.Files.Named().Where(named => tablesMissing || Touches(RangeOf(named.File))).Select(named => named.Path)];
    }
}
